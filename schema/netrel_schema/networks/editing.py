"""Changing an imported network. An attached graph is the planner's own, and is never changed."""

from dataclasses import dataclass, field, replace
from itertools import chain

from netrel.errors import InputError
from netrel.network import Network, rows_of
from netrel.network.editing import apply_changes
from netrel.network.properties import DEVICE_INPUTS
from netrel.options.changes import Changes
from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.snapshot import POSITION, Elements, Snapshot
from netrel_schema.undo import log
from netrel_schema.undo.image import Image, of_nodes
from netrel_schema.undo.losses import ChangeReport, abridged, describe_relationship, own_work

_NEEDED_TO_EDIT = ("name", "latitude", "longitude", "x", "y", "isSource", "repairHours", *DEVICE_INPUTS)
_EDITED = ("availability", *DEVICE_INPUTS)
_KEY = "elementId"


class ChangedNetwork(ChangeReport, catalog.NetworkState):
    """Where a network stands after an edit, and what the edit cost."""


@dataclass(frozen=True)
class Edited:
    job: Job
    losses: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    built: list[Properties] = field(default_factory=list)
    """The recommendations that were accepted."""

    def report(self) -> ChangedNetwork:
        state = catalog.state_of(self.job.properties)
        return ChangedNetwork(**dict(state), losses=self.losses, warnings=self.warnings)


def edit_network(
    run: Run, name: str, changes: Changes, debounce: float, accepted_in: str | None = None
) -> Edited:
    """Make the changes, count a revision and queue the analysis. Its losses are those not asked for."""
    if changes.is_empty:
        raise InputError("No change was given. `netrel edit --help` lists the kinds.")
    job = catalog.lock(run, name)
    catalog.require_settled(job.properties)
    scope = catalog.scope_of(job.properties)
    if job["kind"] != "imported":
        remedy = f"Edit {scope.within!r} instead" if scope.within else "Make the change in Cypher"
        raise InputError(
            f"{name!r} is attached, and netrel changes no attached graph. {remedy}: it is noticed."
        )

    catalog.lock_subgraphs(job)
    # Failure data is left out, so that an edit can mend a bad value, and any availability is one it has set.
    snapshot = catalog.snapshot_of(run, job.properties)
    before = replace(snapshot, nodes=_to_edit(snapshot.nodes), links=_to_edit(snapshot.links))
    try:
        network = before.network(name)
    except InputError:
        # Removing the element that has a bad value must remain possible.
        network = replace(before, nodes=_bare(before.nodes), links=_bare(before.links)).network(name)
        if changes.add_link or changes.add_switch or changes.add_breaker or changes.remove_device:
            raise
    after = apply_changes(network, changes, catalog.options_of(job.properties))
    earlier = {row[_KEY]: row for row in rows_of(network.link_properties, network.link_count)}
    nodes = rows_of({**after.node_properties, "id": after.node_ids}, after.node_count)
    links = rows_of({**after.link_properties, "id": after.link_ids}, after.link_count)

    node_writes = _Writes(snapshot.nodes, nodes, earlier)
    link_writes = _Writes(snapshot.links, links, earlier)
    touched = _touched(snapshot, after, node_writes, link_writes)
    image = of_nodes(run, job.properties, touched, node_writes.names, link_writes.names, ["keptPlan"])
    log.record(job, "accept" if accepted_in else "edit", image, accepted_in)

    for pattern, writes in (("()-[e]->()", link_writes), ("(e)", node_writes)):
        match = f"UNWIND $rows AS row MATCH {pattern} WHERE elementId(e) = row[0]"
        for action, batch in (
            ("DETACH DELETE e", [[key] for key in writes.removed]),
            ("SET e += row[1]", list(map(list, writes.updated.items()))),
        ):
            if batch:
                run(f"{match} {action}", rows=batch)
    for row, position in _new_rows(job, nodes):
        query = "CREATE (n:NetworkNode {network: $name}) SET n += $row RETURN elementId(n)"
        row[_KEY] = run(query, name=name, row=row | position)[0][0]
    ends = iter(after.link_ends[after.link_count - len(changes.add_link) :].tolist())
    for row, position in _new_rows(job, links):
        run(
            "MATCH (a) WHERE elementId(a) = $ends[0] MATCH (b) WHERE elementId(b) = $ends[1] "
            "CREATE (a)-[r:LINK]->(b) SET r = $row",
            ends=[nodes[end][_KEY] for end in next(ends)],
            row=row | position,
        )
    catalog.revise(job, nodeCount=after.node_count, linkCount=after.link_count)
    job.queue("edit", debounce)
    catalog.queue_subgraphs(job, debounce)
    return Edited(job, _losses(image, node_writes.removed), _broken_services(job, snapshot, after))


def _broken_services(job: Job, before: Snapshot, after: Network) -> tuple[str, ...]:
    if before.services.rows:
        from netrel.problem.services import services_of

        try:
            services_of(after, before.services.added_to(catalog.options_of(job.properties), after))
        except InputError as error:
            return (f"The analysis will fail until this is mended, or the edit undone. {error}",)
    return ()


class _Writes:
    """What an edit does to the nodes, or to the links, by element id."""

    def __init__(self, old: Elements, rows: list[Properties], earlier: dict[str, Properties]) -> None:
        self.removed = set(old.keys) - {row.get(_KEY) for row in rows}
        updates = {row[_KEY]: _difference(earlier.get(row[_KEY], {}), row) for row in rows if _KEY in row}
        self.updated = {key: update for key, update in updates.items() if update}
        self.added = [index for index, row in enumerate(rows) if _KEY not in row]
        self.names = set(chain(*self.updated.values(), *(rows[index] for index in self.added)))
        self.names |= {POSITION} if self.added else set()


def _touched(before: Snapshot, after: Network, nodes: _Writes, links: _Writes) -> set[str | None]:
    """Ids of the nodes that change, or whose links do."""
    keys = {*nodes.removed, *nodes.updated, *links.removed, *links.updated}
    old = [index for index, key in enumerate(before.nodes.keys) if key in keys]
    old += [
        end
        for key, ends in zip(before.links.keys, before.link_ends, strict=True)
        if key in keys
        for end in ends
    ]
    new = [*nodes.added, *after.link_ends[links.added].ravel()]
    return {*(before.nodes.ids[node] for node in old), *(str(after.node_ids[node]) for node in new)}


def _losses(image: Image, nodes: set[str]) -> tuple[str, ...]:
    links = (
        describe_relationship(image, one)
        for one in image.relationships.values()
        if one.type == "LINK" and nodes & {one.start, one.end}
    )
    return abridged(chain(own_work(image, nodes), links))


def _to_edit(elements: Elements) -> Elements:
    kept = {key: column for key, column in elements.inputs.items() if key in _NEEDED_TO_EDIT}
    return replace(elements, inputs=kept | {_KEY: elements.keys})


def _bare(elements: Elements) -> Elements:
    return replace(
        elements, inputs={key: elements.inputs[key] for key in elements.inputs.keys() & {"name", _KEY}}
    )


def _difference(old: Properties, new: Properties) -> Properties:
    """A link that was never marked as a tie is not marked as none."""
    changed = {name: new.get(name) for name in _EDITED if new.get(name) != old.get(name)}
    return {name: value for name, value in changed.items() if value is not False or name in old}


def _new_rows(job: Job, rows: list[Properties]) -> list[tuple[Properties, Properties]]:
    """Each with a position after those of the file and of every earlier edit."""
    first = (job["revision"] + 1) << 32
    return [(row, {POSITION: first + index}) for index, row in enumerate(rows) if _KEY not in row]
