"""Changing an imported network. An attached graph is the planner's own, and is never changed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from netrel.errors import InputError
from netrel.network import Network, rows_of
from netrel.network.editing import apply_changes
from netrel.network.properties import DEVICE_INPUTS, Column, plain_values, take
from netrel.options import Options
from netrel.options.changes import Changes
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.relinking import DELETE_NODE, DELETE_RELATIONSHIP, create_relationship
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import POSITION
from netrel_schema.networks.fitting import require_fitting
from netrel_schema.networks.mending import Mend, find_mend, gone_between
from netrel_schema.networks.snapshot import Elements, Snapshot
from netrel_schema.networks.vicinity import vicinity_of
from netrel_schema.services.replacing import service_statements
from netrel_schema.undo import log
from netrel_schema.undo.change import Draft, updated
from netrel_schema.undo.describing import describe, own_work, summary
from netrel_schema.undo.image import Image
from netrel_schema.undo.losses import ChangeReport, reported

_NEEDED_TO_EDIT = ("name", "latitude", "longitude", "x", "y", "isSource", "repairHours", *DEVICE_INPUTS)
_EDITED = ("availability", *DEVICE_INPUTS)
_KEY = "elementId"


class ChangedNetwork(ChangeReport, catalog.NetworkState):
    """Where a network stands after an edit, and what the edit cost."""

    needs_mending: bool = False
    """Whether settings or services name what the edit removes. With `mend`, they go along instead."""


@dataclass(frozen=True)
class Edited:
    job: Job
    outcome: ChangeReport = field(default_factory=ChangeReport)
    built: list[Properties] = field(default_factory=list)
    """The recommendations that were accepted."""
    needs_mending: bool = False

    def report(self) -> ChangedNetwork:
        state = catalog.state_of(self.job.properties)
        return ChangedNetwork(**dict(state), **dict(self.outcome), needs_mending=self.needs_mending)

    def rehearsed(self) -> "Edited":
        return replace(self, outcome=self.outcome.model_copy(update={"change_id": None}))


def edit_network(
    run: Run,
    name: str,
    changes: Changes,
    debounce: float,
    *,
    mend: bool = False,
    accepted_in: str | None = None,
) -> Edited:
    """Make the changes, count a revision and queue the analysis. Its losses are those not asked for.

    With `mend`, what is removed is also taken out of the settings and services that name it.
    """
    changes.require_any()
    job = catalog.lock(run, name)
    catalog.require_settled(job.properties)
    scope = catalog.scope_of(job.properties)
    if job["kind"] != "imported":
        remedy = f"Edit {scope.within!r} instead" if scope.within else "Make the change in Cypher"
        raise InputError(
            f"{name!r} is attached, and netrel changes no attached graph. {remedy}: it is noticed."
        )

    catalog.lock_subgraphs(job)
    snapshot, network, after = _tried(job, changes)
    node_writes = _Writes(network.node_properties, after.node_properties, after.node_ids)
    link_writes = _Writes(network.link_properties, after.link_properties, after.link_ids)
    needed = _needed_mend(job, snapshot, network, after)
    made, before = needed if mend else Mend(), dict(job.properties)
    touched = _touched(snapshot, after, node_writes, link_writes)
    draft = Draft(run, before, touched, has_services=bool(made.services or made.routes), records=["keptPlan"])

    for pattern, delete, writes in (
        ("()-[e]->()", DELETE_RELATIONSHIP, link_writes),
        ("(e)", DELETE_NODE, node_writes),
    ):
        match = f"UNWIND $rows AS row MATCH {pattern} WHERE elementId(e) = row[0]"
        for action, batch in (
            (delete, [[key] for key in writes.removed]),
            ("SET e += row[1]", list(map(list, writes.updated.items()))),
        ):
            if batch:
                run(f"{match} {action}", rows=batch)
        draft.remove(writes.removed)
        for key, values in writes.updated.items():
            draft.write(key, values)
    # What is new gets a position after those of the file and of every earlier edit.
    first, keys = (job["revision"] + 1) << 32, list(after.node_properties[_KEY])
    for index, row in node_writes.added.items():
        query = "CREATE (n:NetworkNode {network: $name}) SET n += $row RETURN elementId(n)"
        keys[index] = run(query, name=name, row=row | {POSITION: first + index})[0][0]
        draft.add_node("NetworkNode", row | {POSITION: first + index})
    for index, row in link_writes.added.items():
        run(
            "MATCH (a) WHERE elementId(a) = $ends[0] MATCH (b) WHERE elementId(b) = $ends[1] "
            f"{create_relationship('r:LINK')} SET r = $row",
            ends=[keys[end] for end in after.link_ends[index]],
            row=row | {POSITION: first + index},
        )
        source, target = (after.node_ids[end] for end in after.link_ends[index])
        draft.add_link(source, target, row | {POSITION: first + index})
    if made.faults:
        _mend(job, made, draft)
    action = "accept" if accepted_in else "edit"
    change_id = log.record(
        job, action, summary(draft.change, _names(network, draft)), draft.change, through=accepted_in
    )
    catalog.revise(job, **catalog.counts(job))
    job.queue("edit", debounce)
    catalog.queue_subgraphs(job, debounce)
    losses = _losses(draft.image, draft.change.removed, node_writes.removed, made)
    report = ChangeReport(**reported(losses, () if mend else needed.warnings()), change_id=change_id)
    return Edited(job, report, needs_mending=bool(needed.faults) and not mend)


def _names(network: Network, draft: Draft) -> dict[str, str]:
    """For the sources and terminals that a mend leaves."""
    nodes = range(network.node_count) if draft.change.options else ()
    return {str(network.node_ids[node]): network.node_name(node) for node in nodes}


def _needed_mend(job: Job, snapshot: Snapshot, before: Network, after: Network) -> Mend:
    services = dict(zip(snapshot.services.keys, snapshot.services.rows, strict=True))
    return find_mend(catalog.options_of(job.properties).given(), services, gone_between(before, after), after)


def _mend(job: Job, mend: Mend, draft: Draft) -> None:
    before, snapshot = dict(job.properties), catalog.snapshot_of(job.run, job.properties)
    options = Options.of(**updated(catalog.options_of(before).given(), mend.options))
    draft.set_options(text := catalog.options_text(options))
    draft.remove(mend.services)
    for key, values in mend.routes.items():
        draft.write(key, values)
    for query, parameters in service_statements(job["name"], mend.services, mend.routes):
        job.run(query, **parameters)
    job.set(options=text)
    require_fitting(job.run, snapshot.network(job["name"]), snapshot.services, before, options)


def _tried(job: Job, changes: Changes) -> tuple[Snapshot, Network, Network]:
    """What was read, and its network before and after the changes."""
    if job["isLarge"] and (vicinity := vicinity_of(job, changes)):
        with suppress(InputError):  # The whole network has the last word, and the better hints.
            return vicinity, *_changed(job, vicinity, changes)
    snapshot = catalog.snapshot_of(job.run, job.properties)
    return snapshot, *_changed(job, snapshot, changes)


def _changed(job: Job, snapshot: Snapshot, changes: Changes) -> tuple[Network, Network]:
    # Failure data is left out, so that an edit can mend a bad value, and any availability is one it has set.
    before = replace(snapshot, nodes=_to_edit(snapshot.nodes), links=_to_edit(snapshot.links))
    try:
        network = before.network(job["name"])
    except InputError:
        # Removing the element that has a bad value must remain possible.
        network = replace(before, nodes=_bare(before.nodes), links=_bare(before.links)).network(job["name"])
        if changes.add_link or changes.device_ends:
            raise
    return network, apply_changes(network, changes, catalog.options_of(job.properties))


class _Writes:
    """What an edit does to the nodes, or to the links, by element id."""

    def __init__(self, old: Mapping[str, Column], new: Mapping[str, Column], ids: Sequence[object]) -> None:
        keys = new[_KEY]
        self.removed = set(old[_KEY]).difference(keys)
        # What remains keeps its order, and what is new comes last.
        kept = np.flatnonzero([key not in self.removed for key in old[_KEY]])
        self.updated: dict[str, Properties] = {}
        for name in new.keys() & _EDITED:
            earlier = plain_values(take(old[name], kept)) if name in old else [None] * len(kept)
            for key, was, now in zip(keys, earlier, plain_values(new[name]), strict=False):
                # A link that was never marked as a tie is not marked as none.
                if now != was and (now is not False or was is not None):
                    self.updated.setdefault(key, {})[name] = now
        tails = {name: column[len(kept) :] for name, column in {**new, "id": ids}.items()}
        self.added = dict(enumerate(rows_of(tails, len(ids) - len(kept)), len(kept)))


def _touched(before: Snapshot, after: Network, nodes: _Writes, links: _Writes) -> set[str | None]:
    """Ids of the nodes that change, or whose links do."""
    keys = {*nodes.removed, *nodes.updated, *links.removed, *links.updated}
    old = [index for index, key in enumerate(before.nodes.keys) if key in keys]
    old += before.link_ends[[at for at, key in enumerate(before.links.keys) if key in keys]].ravel().tolist()
    new = [*nodes.added, *after.link_ends[list(links.added)].ravel()]
    return {*(before.nodes.ids[node] for node in old), *(str(after.node_ids[node]) for node in new)}


def _losses(image: Image, removed: set[str], nodes: set[str], mend: Mend) -> Iterator[str]:
    yield from own_work(image, removed)
    yield from mend.steps
    for key, one in image.relationships.items():
        if one.type == "LINK" and nodes & {one.start, one.end}:
            yield describe(image, key)


def _to_edit(elements: Elements) -> Elements:
    kept = {key: column for key, column in elements.inputs.items() if key in _NEEDED_TO_EDIT}
    return replace(elements, inputs=kept | {_KEY: elements.keys})


def _bare(elements: Elements) -> Elements:
    return replace(
        elements, inputs={key: elements.inputs[key] for key in elements.inputs.keys() & {"name", _KEY}}
    )
