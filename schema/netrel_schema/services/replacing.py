"""Making the stored services those of a table. They are matched by id, so a planner's additions stay."""

import json
from collections.abc import Collection, Iterator

from netrel.network import Network
from netrel.options import Options
from netrel_schema.database import blobs
from netrel_schema.database.batches import Statement, in_batches, merge_by_id
from netrel_schema.database.connection import Database, Properties, Run
from netrel_schema.database.relinking import DELETE_NODE
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import POSITION
from netrel_schema.services.reading import GIVEN, INPUTS, SERVICE, has_inputs, service_label
from netrel_schema.undo.change import Draft
from netrel_schema.undo.describing import OUR_PROPERTIES, own_work, shown, shown_kept
from netrel_schema.undo.image import Image

_EXISTING = (
    "UNWIND $rows AS row MATCH (e) WHERE elementId(e) = row[0] "
    f"WITH e, row SKIP 0 WHERE e:{SERVICE} AND e.network = $name"
)


def with_cleared(typed: Options, clear: Collection[str]) -> Options:
    """Services are no stored option, so to clear them is to give none."""
    is_cleared = "services" in clear and typed.services is None
    return typed.model_copy(update={"services": ()}) if is_cleared else typed


def table_in(typed: Options, stored: Properties, network: Network) -> list[Properties] | None:
    """The services that are to replace the stored ones, or None to leave those."""
    from netrel.problem.services import service_ids, service_rows

    if typed.services is None or typed.services == catalog.options_of(stored).services:
        return None
    rows = service_rows(network, typed)
    return [
        {name: value for name, value in row.to_dict().items() if name in INPUTS and value is not None}
        | {"id": identifier}
        for identifier, row in zip(service_ids(rows), rows, strict=True)
    ]


class Replacement:
    """What differs between the stored services and a table."""

    def __init__(
        self, run: Run, stored: Properties, table: list[Properties] | None, keep_edits: bool
    ) -> None:
        self.name, self._table = stored["name"], table
        self.added: list[Properties] = []
        self.updated: dict[str, Properties] = {}
        self.removed: dict[str, Properties] = {}
        """These two go by element id."""
        self.lost_edits: list[str] = []
        if table is None:
            return
        wanted = {row["id"]: (position, row) for position, row in enumerate(table)}
        fields = ", ".join(f".{field}" for field in ("id", *INPUTS, POSITION, GIVEN))
        match = f"MATCH (s:{SERVICE} {{network: $name}}) WHERE {has_inputs('s')}"
        for key, now in run(f"{match} RETURN elementId(s), s {{{fields}}}", name=self.name):
            if (label := service_label(now)) in wanted:
                self._compare(key, now, _properties(*wanted.pop(label)), keep_edits)
            elif now[GIVEN] or not keep_edits:
                self.removed[key] = now
        last_table = set(blobs.load(run, stored["servicesBlob"])) if stored.get("servicesBlob") else set()
        for label, row in wanted.items():
            if label in last_table and keep_edits:
                continue
            if label in last_table:
                self.lost_edits.append(f"your removal of service {label}, which the table brings back")
            self.added.append(_properties(*row))

    def _compare(self, key: str, now: Properties, new: Properties, keep_edits: bool) -> None:
        given = json.loads(now[GIVEN] or "{}")
        for field in INPUTS:
            if now[field] in (given.get(field), new[field]):
                continue
            if keep_edits:
                new[field] = now[field]
            else:
                self.lost_edits.append(f"your {field} {shown(now[field])} on service {new['id']}")
        if new != now:
            self.updated[key] = new

    def statements(self) -> list[Statement]:
        # A pair of all-pairs that has this id becomes the service.
        merge = f"UNWIND $rows AS row {merge_by_id('s', SERVICE, 'row.id', 'SET s += row')}"
        return [
            *service_statements(self.name, self.removed, self.updated),
            *in_batches(merge, self.added, name=self.name),
        ]

    def __len__(self) -> int:
        return len(self.added) + len(self.updated) + len(self.removed)

    def note_in(self, draft: Draft) -> None:
        draft.remove(self.removed)
        for key, values in self.updated.items():
            draft.write(key, values)
        for values in self.added:
            draft.add_node(SERVICE, values)

    def remember(self, job: Job) -> None:
        """A service that is deleted leaves no trace, so the ids of the last table are kept."""
        if self._table is not None:
            old, ids = job["servicesBlob"], [row["id"] for row in self._table]
            job.set(servicesBlob=blobs.save(job.run, ids) if ids else None)
            blobs.release(job.run, [old])

    def losses(self, image: Image) -> Iterator[str]:
        yield from own_work(image, self.removed)
        yield from self.lost_edits
        lines = (
            _going(now, image.nodes[key].properties if key in image.nodes else {})
            for key, now in self.removed.items()
        )
        yield from sorted(lines, key=lambda text: "your " not in text)


def _going(now: Properties, properties: Properties) -> str:
    given = json.loads(now[GIVEN]) if now[GIVEN] else now
    own = [
        f"{name} {shown_kept(value)}"
        for name, value in sorted(properties.items())
        if name not in OUR_PROPERTIES and value != given.get(name)
    ]
    label = f"{'' if now[GIVEN] else 'your '}service {service_label(now)}"
    return f"{label}, with your {', '.join(own)}" if own else label


def service_statements(
    name: str, removed: Collection[str], updated: dict[str, Properties]
) -> list[Statement]:
    """By element id."""
    return [
        *in_batches(f"{_EXISTING} {DELETE_NODE}", [[key] for key in removed], name=name),
        *in_batches(f"{_EXISTING} SET e += row[1]", list(map(list, updated.items())), name=name),
    ]


def _properties(position: int, row: Properties) -> Properties:
    return dict.fromkeys(INPUTS) | row | {POSITION: position, GIVEN: json.dumps(row, ensure_ascii=False)}


def remember_last_tables(database: Database) -> None:
    """For networks of format 2, whose last table shows only in the services that are left of it."""

    def remember(run: Run) -> None:
        for name, ids in run(
            "MATCH (n:Network:NetrelJob) WHERE n.servicesBlob IS NULL "
            f"MATCH (s:{SERVICE} {{network: n.name}}) WHERE s.{GIVEN} IS NOT NULL "
            "RETURN n.name, collect(toStringOrNull(s.id))"
        ):
            catalog.lock(run, name).set(servicesBlob=blobs.save(run, ids))

    database.transaction(remember)
