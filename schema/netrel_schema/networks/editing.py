"""Changing an imported network. An attached graph is the planner's own, and is never changed."""

from collections.abc import Sequence
from dataclasses import replace

from netrel.errors import InputError
from netrel.network import rows_of
from netrel.network.editing import apply_changes
from netrel.network.properties import DEVICE_INPUTS
from netrel.options.changes import Changes, LinkEnd, NewLink
from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.snapshot import POSITION, Elements, read_snapshot
from netrel_schema.results.reading import summary

_NEEDED_TO_EDIT = ("name", "latitude", "longitude", "x", "y", "isSource", "repairHours", *DEVICE_INPUTS)
_EDITED = ("availability", *DEVICE_INPUTS)
_KEY = "elementId"


def edit_network(run: Run, name: str, changes: Changes, debounce: float) -> Job:
    """Make the changes, count a revision and queue the analysis."""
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

    # Failure data is left out, so that an edit can mend a bad value, and any availability is one it has set.
    snapshot = read_snapshot(run, scope)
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

    for pattern, old, rows in (("()-[e]->()", snapshot.links, links), ("(e)", snapshot.nodes, nodes)):
        match = f"UNWIND $rows AS row MATCH {pattern} WHERE elementId(e) = row[0]"
        removed = set(old.keys) - {row.get(_KEY) for row in rows}
        updates = ([row[_KEY], _difference(earlier.get(row[_KEY], {}), row)] for row in rows if _KEY in row)
        updated = [update for update in updates if update[1]]
        for action, batch in (
            ("DETACH DELETE e", [[key] for key in removed]),
            ("SET e += row[1]", updated),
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
    return job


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


def accept_recommendations(
    run: Run, name: str, ranks: Sequence[int], debounce: float, analyzed_revision: int | None
) -> tuple[Job, list[Properties]]:
    """Build these recommended links and switches. A subgraph's go into the network that it is part of."""
    job = catalog.lock(run, name)
    owner = catalog.scope_of(job.properties).within
    if owner is None:
        raise InputError(
            f"{name!r} is attached, and netrel changes no attached graph. Create the relationship in Cypher "
            "beside its RECOMMENDED_LINK, or add the node to its link's switchAt: it is noticed."
        )
    if analyzed_revision not in (None, job["analyzedRevision"]):
        raise InputError(f"{name!r} has been analysed again since. Look at its new recommendations first.")
    rows = run(
        """
        MATCH ()-[r:RECOMMENDED_LINK {network: $name}]->() WHERE r.rank IN $ranks
        WITH r, r {.*} AS recommendation ORDER BY r.rank DELETE r RETURN recommendation
        """,
        name=name,
        ranks=list(ranks),
    )
    accepted = [row[0] for row in rows]
    listed = summary(run, name)["switches"] if job["switchesRank"] else []
    switches = [row for row in listed if row["rank"] in ranks]
    if missing := sorted(set(ranks) - {row["rank"] for row in accepted + switches}):
        raise InputError(f"{name!r} has no open recommendation {missing[0]}. `netrel show` lists them.")
    options = catalog.options_of(job.properties)

    def new_link(row: Properties) -> NewLink:
        # A default is not written down, so that the link goes on following it.
        is_stated = options.new_link_availability is not None or (
            options.candidates is not None and row["availability"] != options.link_availability
        )
        availability = row["availability"] if is_stated else None
        devices: Properties = {"normally_open": row.get("normallyOpen")}
        if "device" in row:
            devices[f"{row['device']}_at"] = row["source"], row["target"]
        return NewLink(
            **devices,
            source=row["source"],
            target=row["target"],
            availability=availability,
            length_km=row.get("lengthKm"),
        )

    ends = tuple(LinkEnd(link=row["link"], node=row["node"]) for row in switches)
    edited = edit_network(
        run, owner, Changes(add_link=tuple(map(new_link, accepted)), add_switch=ends), debounce
    )
    accepted += switches
    if owner == name:
        return edited, accepted
    catalog.revise(job)
    job.queue("edit", debounce)
    return job, accepted
