"""The part of a large imported network that an edit is about, so that the edit need not read the rest."""

from collections.abc import Iterator

from netrel.network.properties import DEVICE_INPUTS
from netrel.options.changes import Changes
from netrel_schema.database.connection import Run, quoted
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.columns import property_names
from netrel_schema.networks.snapshot import Snapshot, read_snapshot
from netrel_schema.services.reading import read_services

_NODES = "MATCH (a:NetworkNode {network: $name})"


def vicinity_of(job: Job, changes: Changes) -> Snapshot | None:
    """Every node and link that the changes may name, with the neighbours of those nodes.

    None if the outcome may depend on more than that.
    """
    run, name = job.run, job["name"]
    links = [
        *changes.remove_link,
        *changes.set_link,
        *changes.set_tie,
        *(end.link for end in changes.device_ends),
        *(link.id for link in changes.add_link if link.id),
    ]
    # A repeated id gets a number after a #, by the order of all links. Services may run anywhere.
    if any("#" in key for key in links) or read_services(run, name).rows or _follows_the_rest(job, changes):
        return None
    keys: set[str] = set()
    if links or changes.add_link:
        found = run(
            f"""
            {_NODES}-[r:LINK]->(b) WITH a, b, toStringOrNull(r.id) AS id
            WHERE id IS NULL OR id IN $links OR ($adds AND id STARTS WITH 'new-')
            RETURN id, elementId(a), elementId(b)
            """,
            name=name,
            links=links,
            adds=bool(changes.add_link),
        )
        # A link without an id is called after its ends, and numbered if any other link has that id.
        if any(identifier is None for identifier, _, _ in found):
            return None
        keys.update(key for _, *ends in found for key in ends)
    if nodes := list(_node_names(changes, links)):
        found = run(
            f"""
            {_NODES} WHERE toStringOrNull(a.id) IN $nodes OR toStringOrNull(a.name) IN $nodes
            RETURN [elementId(a)] + [(a)-[:LINK]-(b:NetworkNode {{network: $name}}) | elementId(b)]
            """,
            name=name,
            nodes=nodes,
        )
        keys.update(key for row in found for key in row[0])
    scope = catalog.scope_of(job.properties)
    return read_snapshot(run, scope, among=sorted(keys))


def _node_names(changes: Changes, links: list[str]) -> Iterator[str]:
    yield from (*changes.remove_node, *changes.set_node, *(node.id for node in changes.add_node))
    yield from (end for link in changes.add_link for end in (link.source, link.target))
    yield from (end.node for end in changes.device_ends)
    for key in links:
        for colon in (index for index, character in enumerate(key) if character == ":"):
            yield from (key[:colon].strip(), key[colon + 1 :].strip())


def _follows_the_rest(job: Job, changes: Changes) -> bool:
    """What is new takes the network's usual repair time and devices, and its kind of coordinates."""
    if not (changes.add_link or changes.add_node):
        return False
    if changes.add_link and catalog.options_of(job.properties).coordinate_unit:
        return True
    known = property_names(job.run)
    of_links = known & {"repairHours", *(DEVICE_INPUTS if changes.add_link else ())}
    return _has_any(job.run, job["name"], "a", known & {"repairHours"}) or _has_any(
        job.run, job["name"], "r", of_links
    )


def _has_any(run: Run, name: str, element: str, properties: set[str]) -> bool:
    match = _NODES if element == "a" else f"{_NODES}-[r:LINK]->()"
    given = " OR ".join(f"{element}.{quoted(one)} IS NOT NULL" for one in sorted(properties))
    return bool(properties and run(f"{match} WHERE {given} RETURN 1 LIMIT 1", name=name))
