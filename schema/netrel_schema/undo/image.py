"""Some or all of a network's nodes as they are, with their labels, properties and relationships."""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.typed_values import encoded
from netrel_schema.jobs.state import RELEASED
from netrel_schema.networks import catalog
from netrel_schema.services.reading import SERVICE, has_inputs, result_properties

MEMBER_LABELS = ("NetworkNode", SERVICE)
"""The nodes that make up a network. Each has the network's name as `network`, and an `id`."""
_OWN_NODES = {
    "Network": ("MATCH (n:NetrelJob {name: $name})", "name"),
    "Analysis": ("MATCH (n:Analysis {network: $name}) WHERE n.summary IS NOT NULL", "number"),
}
_JOB_STATE = {
    *RELEASED,
    *("jobId", "status", "error", "attempts", "dueAt", "settleBy", "pending", "changeKey", "undoing"),
}


class Node(NamedTuple):
    identity: str | None
    """The same in every image of the network. None for a node that is only a relationship's far end."""
    labels: list[str]
    properties: Properties


class Relationship(NamedTuple):
    type: str
    start: str
    end: str
    properties: Properties


@dataclass
class Image:
    """Elements are under the element ids that they had, which Neo4j may since have given to others."""

    ids: list[str] | None = None
    """The ids of the nodes that it covers, whether they exist or not. None for the whole network."""
    node_names: list[str] = field(default_factory=list)
    link_names: list[str] = field(default_factory=list)
    """The properties that the change wrote. Others keep whatever value they are given later."""
    network: Properties | None = None
    """Those properties of the Network that the change wrote. None if there was no such network."""
    service_names: list[str] = field(default_factory=list)
    """Those that it wrote on services. If there are any, all the services are covered."""
    nodes: dict[str, Node] = field(default_factory=dict)
    relationships: dict[str, Relationship] = field(default_factory=dict)

    @classmethod
    def from_document(cls, document: Properties) -> Self:
        nodes = {key: Node(*row) for key, row in document["nodes"].items()}
        relationships = {key: Relationship(*row) for key, row in document["relationships"].items()}
        fields: Properties = document | {"nodes": nodes, "relationships": relationships}
        return cls(**fields)

    def renamed(self, old: str, new: str) -> Self:
        """As it would have been, had the network had its new name then."""

        def named(node: Node) -> Node:
            if "NetrelJob" in node.labels and node.properties.get("name") == old:
                identity = node.identity and f"{json.dumps(['Network', new])}1"
                return Node(identity, node.labels, node.properties | {"name": new})
            if set(node.labels) & {*MEMBER_LABELS, "Analysis"} and node.properties.get("network") == old:
                return node._replace(properties=node.properties | {"network": new})
            return node

        network = self.network | {"name": new} if self.network and "name" in self.network else self.network
        return replace(self, network=network, nodes={key: named(node) for key, node in self.nodes.items()})

    def members(self) -> dict[str, str]:
        """The key of each node that it covers, by identity."""
        return {node.identity: key for key, node in self.nodes.items() if node.identity}


def of_network(run: Run, stored: Properties) -> Image:
    """All of it, with its definition and history."""
    network = encoded({name: value for name, value in stored.items() if name not in _JOB_STATE})
    return capture(run, stored, Image(network=network))


def of_nodes(
    run: Run,
    stored: Properties,
    ids: Iterable[Any],
    node_names: Iterable[str],
    link_names: Iterable[str],
    network_names: Iterable[str],
    service_names: Iterable[str] = (),
) -> Image:
    """Before a change that writes these properties, and touches no other nodes nor links of others."""
    network = {name: stored.get(name) for name in network_names}
    listed = [str(identifier) for identifier in ids if identifier is not None]
    like = Image(listed, sorted(node_names), sorted(link_names), network, sorted(service_names))
    return capture(run, stored, like)


def capture(run: Run, stored: Properties, like: Image) -> Image:
    """What `like` covers, as it is now. Results and recommendations are left out: an analysis renews them."""
    image = Image(like.ids, like.node_names, like.link_names, like.network, like.service_names)
    results = catalog.written_properties(stored["prefix"]) if stored["kind"] == "imported" else set()
    # A node whose id is neither text nor an integer is always covered.
    covered = "WHERE $ids IS NULL OR n.id IS NULL OR NOT n.id IS :: STRING | INTEGER"
    covered += " OR toStringOrNull(n.id) IN $ids"
    kinds = {}
    if stored["kind"] == "imported" and (like.ids != [] or not like.service_names):
        kinds["NetworkNode"] = f"MATCH (n:NetworkNode {{network: $name}}) {covered}", "id"
    if like.ids is None or like.service_names:
        kept = f"{has_inputs('n')} OR EXISTS {{ (n)--() }}"
        kinds[SERVICE] = f"MATCH (n:{SERVICE} {{network: $name}}) WHERE {kept}", "id"
    seen: Counter[str] = Counter()

    def own(properties: Properties) -> Properties:
        return encoded({name: value for name, value in properties.items() if name not in results})

    for kind, (match, id_name) in (kinds | (_OWN_NODES if like.ids is None else {})).items():
        rows = run(
            f"""
            {match}
            RETURN elementId(n), labels(n), properties(n),
                   [(n)-[r:!RECOMMENDED_LINK]-() |
                    [elementId(r), type(r), elementId(startNode(r)), elementId(endNode(r)),
                     CASE WHEN startNode(r) = n OR type(r) <> 'LINK' THEN properties(r) END]]
            """,
            name=stored["name"],
            ids=like.ids,
        )
        for key, node_labels, properties, relationships in rows:
            properties = {"name": stored["name"]} if kind == "Network" else own(properties)
            for name in result_properties(stored["prefix"]) if kind == SERVICE else ():
                properties.pop(name, None)
            identity = json.dumps([kind, properties.get(id_name, properties)], sort_keys=True)
            seen[identity] += 1
            image.nodes[key] = Node(f"{identity}{seen[identity]}", node_labels, properties)
            for link, *type_and_ends, values in relationships:
                if values is not None or link not in image.relationships:
                    image.relationships[link] = Relationship._make([*type_and_ends, values and own(values)])
    _complete(run, image, own)
    return image


def _complete(run: Run, image: Image, own: Callable[[Properties], Properties]) -> None:
    """A link's properties are read once, at its start. Here come those that start elsewhere, and far ends."""
    if unread := [key for key, one in image.relationships.items() if one.properties is None]:
        query = "UNWIND $keys AS key MATCH ()-[r]->() WHERE elementId(r) = key RETURN key, properties(r)"
        found = dict(map(tuple, run(query, keys=unread)))
        for key in unread:
            image.relationships[key] = image.relationships[key]._replace(properties=own(found.get(key, {})))
    ends = {end for one in image.relationships.values() for end in (one.start, one.end)}
    image.nodes |= far_nodes(run, ends - image.nodes.keys())
    for key, one in list(image.relationships.items()):
        if one.start not in image.nodes or one.end not in image.nodes:  # Deleted while we read.
            del image.relationships[key]


def far_nodes(run: Run, keys: Iterable[str]) -> dict[str, Node]:
    if not (listed := list(keys)):
        return {}
    query = "UNWIND $keys AS key MATCH (n) WHERE elementId(n) = key RETURN key, labels(n), properties(n)"
    return {key: far_node(labels, properties) for key, labels, properties in run(query, keys=listed)}


def far_node(labels: list[str], properties: Properties) -> Node:
    """Enough to know it again."""
    if set(labels) & set(MEMBER_LABELS) and {"network", "id"} <= properties.keys():
        names = ["network", "id"]
    elif "NetrelJob" in labels:
        names = ["name"]
    else:
        names = [name for name in properties if not name.startswith(catalog.DEFAULT_PREFIX)]
    return Node(None, sorted(labels), encoded({name: properties.get(name, "") for name in names}))
