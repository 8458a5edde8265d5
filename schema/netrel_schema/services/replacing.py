"""Making the stored services those of a table. They are matched by id, so a planner's additions stay."""

import json
from collections.abc import Collection, Iterator

from netrel.network import Network
from netrel.options import Options
from netrel_schema.database.batches import Statement, in_batches, merge_by_id
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.relinking import DELETE_NODE
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import POSITION
from netrel_schema.services.reading import INPUTS, SERVICE, has_inputs
from netrel_schema.undo import log
from netrel_schema.undo.image import Image, of_nodes
from netrel_schema.undo.losses import ChangeReport, abridged, own_work, shown

_GIVEN = "netrelGiven"
"""The inputs as the table gave them. Whatever differs from that was set by hand."""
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

    def __init__(self, run: Run, name: str, table: list[Properties] | None, keep_edits: bool) -> None:
        self.name = name
        self.added: list[Properties] = []
        self.updated: list[list[object]] = []
        self.removed: dict[str, str] = {}
        """By element id, what to call it."""
        self.lost_edits: list[str] = []
        if table is None:
            return
        wanted = {row["id"]: (position, row) for position, row in enumerate(table)}
        fields = ", ".join(f".{field}" for field in ("id", *INPUTS, POSITION, _GIVEN))
        match = f"MATCH (s:{SERVICE} {{network: $name}}) WHERE {has_inputs('s')}"
        for key, now in run(f"{match} RETURN elementId(s), s {{{fields}}}", name=name):
            label = f"{now['source']}–{now['target']}" if now["id"] is None else str(now["id"])
            if label not in wanted:
                if now[_GIVEN] or not keep_edits:
                    self.removed[key] = f"{'' if now[_GIVEN] else 'your '}service {label}"
                continue
            new, given = _properties(*wanted.pop(label)), json.loads(now[_GIVEN] or "{}")
            for field in INPUTS:
                if now[field] in (given.get(field), new[field]):
                    continue
                if keep_edits:
                    new[field] = now[field]
                else:
                    self.lost_edits.append(f"your {field} {shown(now[field])} on service {label}")
            if new != now:
                self.updated.append([key, new])
        self.added = [_properties(*row) for row in wanted.values()]

    def statements(self) -> list[Statement]:
        # A pair of all-pairs that has this id becomes the service.
        merge = f"UNWIND $rows AS row {merge_by_id('s', SERVICE, 'row.id', 'SET s += row')}"
        return [
            *in_batches(f"{_EXISTING} {DELETE_NODE}", [[key] for key in self.removed], name=self.name),
            *in_batches(f"{_EXISTING} SET e += row[1]", self.updated, name=self.name),
            *in_batches(merge, self.added, name=self.name),
        ]

    def __len__(self) -> int:
        return len(self.added) + len(self.updated) + len(self.removed)

    @property
    def names(self) -> list[str]:
        """The properties that it writes."""
        return ["id", *INPUTS, POSITION, _GIVEN] if len(self) else []

    def losses(self, image: Image) -> Iterator[str]:
        yield from own_work(image, self.removed)
        yield from self.lost_edits
        yield from sorted(self.removed.values(), key=lambda text: not text.startswith("your"))


def _properties(position: int, row: Properties) -> Properties:
    return dict.fromkeys(INPUTS) | row | {POSITION: position, _GIVEN: json.dumps(row, ensure_ascii=False)}


def replace_services(job: Job, typed: Options, before: Properties) -> ChangeReport | None:
    """Store the services among the options, as one change that can be undone. None if nothing differs."""
    from netrel.problem.services import services_of

    if typed.services is None:
        return None
    network = catalog.snapshot_of(job.run, job.properties).network(job["name"])
    services_of(network, typed)  # Only now can an error still name the file's row.
    change = Replacement(job.run, job["name"], table_in(typed, before, network), keep_edits=False)
    if not len(change):
        return None
    catalog.require_settled(job.properties)
    image = Image()
    if before["revision"]:
        image = of_nodes(job.run, before, (), (), (), ["options"], change.names)
        log.record(job, "services", image)
    for query, parameters in change.statements():
        job.run(query, **parameters)
    return ChangeReport(losses=abridged(change.losses(image)))
