"""Some or all of a network's nodes as they are, with their labels, properties and relationships."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from netrel_schema.database.connection import Properties, Run, quoted
from netrel_schema.database.typed_values import encoded
from netrel_schema.networks import catalog
from netrel_schema.services.reading import SERVICE, result_properties, service_label

MEMBER_LABELS = ("NetworkNode", SERVICE)
"""The nodes that make up a network. Each has the network's name as `network`, and an `id`."""
_KINDS = ("NetrelJob", "Analysis", SERVICE, "NetworkNode")


class Node(NamedTuple):
    is_covered: bool
    """False for a node that is only a relationship's far end."""
    labels: list[str]
    properties: Properties
    name: str | None = None
    """What to call a far end that is part of a network. It is known again by its id alone."""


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
    has_services: bool = False
    """Whether it covers the services too."""
    nodes: dict[str, Node] = field(default_factory=dict)
    relationships: dict[str, Relationship] = field(default_factory=dict)

    @classmethod
    def from_document(cls, document: Properties) -> Self:
        nodes = {key: Node(bool(row[0]), *row[1:]) for key, row in document["nodes"].items()}
        relationships = {key: Relationship(*row) for key, row in document["relationships"].items()}
        return cls(document["ids"], document["has_services"], nodes, relationships)

    def __getitem__(self, key: str) -> Node | Relationship:
        return self.nodes.get(key) or self.relationships[key]

    def renamed(self, names: Mapping[str, str]) -> Self:
        """As it would have been, had these networks had their new names then."""

        def named(node: Node) -> Node:
            if (key := _network_property(node)) and node.properties[key] in names:
                return node._replace(properties=node.properties | {key: names[node.properties[key]]})
            return node

        return replace(self, nodes={key: named(node) for key, node in self.nodes.items()})

    def networks(self) -> set[str]:
        """The names of the networks that its nodes belong to."""
        return {node.properties[key] for node in self.nodes.values() if (key := _network_property(node))}

    def members(self, last: Collection[str] = ()) -> dict[str, str]:
        """The key of each node that it covers, by identity. Of nodes with one id, these are counted last."""
        seen: Counter[str] = Counter()
        found = {}
        for key in sorted(self.nodes, key=last.__contains__):
            if self.nodes[key].is_covered:
                seen[identity := identity_of(self.nodes[key])] += 1
                found[identity + "#" * (seen[identity] - 1)] = key
        return found


def _network_property(node: Node) -> str | None:
    key = "name" if "NetrelJob" in node.labels else "network"
    return key if isinstance(node.properties.get(key), str) and set(node.labels) & set(_KINDS) else None


def identity_of(node: Node) -> str:
    """The same in every image of the network, whatever its name."""
    kind, values = next((kind for kind in _KINDS if kind in node.labels), ""), node.properties
    if kind == "NetrelJob":
        return kind
    own = service_label(values) if kind == SERVICE else values.get("number" if kind == "Analysis" else "id")
    return f"{kind} {own if isinstance(own, str) else json.dumps([own or values], sort_keys=True)}"


def result_names(run: Run, stored: Properties) -> set[str]:
    """What an image leaves out, because an analysis renews it."""
    return catalog.all_written_properties(run) | set(result_properties(stored["prefix"]))


def capture(run: Run, stored: Properties, ids: list[str] | None, has_services: bool = False) -> Image:
    """Without `ids`, all of the network, with its definition and history."""
    image, results = Image(ids, has_services), result_names(run, stored)
    matches = []
    if stored["kind"] == "imported" and ids != []:
        # A node whose id is neither text nor an integer is always covered.
        matches.append(
            "MATCH (n:NetworkNode {network: $name}) WHERE $ids IS NULL OR n.id IS NULL "
            "OR NOT n.id IS :: STRING | INTEGER OR toStringOrNull(n.id) IN $ids"
        )
    if ids is None or has_services:
        matches.append(
            f"MATCH (n:{SERVICE} {{network: $name}}) "
            "WHERE any(key IN keys(n) WHERE NOT key IN $bare) OR size(labels(n)) > 1 OR EXISTS { (n)--() }"
        )
    if ids is None:
        matches.append("MATCH (n:NetrelJob {name: $name})")
        matches.append("MATCH (n:Analysis {network: $name}) WHERE n.summary IS NOT NULL")

    def own(properties: Properties) -> Properties:
        return encoded({name: value for name, value in properties.items() if name not in results})

    for match in matches:
        rows = run(
            f"""
            {match}
            RETURN elementId(n), labels(n), properties(n),
                   [(n)-[r:!RECOMMENDED_LINK]-() |
                    [elementId(r), type(r), elementId(startNode(r)), elementId(endNode(r)),
                     CASE WHEN startNode(r) = n OR type(r) <> 'LINK' THEN properties(r) END]]
            """,
            name=stored["name"],
            ids=ids,
            bare=["network", "id", *result_properties(stored["prefix"])],
        )
        for key, labels, properties, relationships in rows:
            kept = {"name": stored["name"]} if "NetrelJob" in labels else own(properties)
            image.nodes[key] = Node(True, labels, kept)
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
    image.nodes |= _far_nodes(run, ends - image.nodes.keys())
    for key, one in list(image.relationships.items()):
        if one.start not in image.nodes or one.end not in image.nodes:  # Deleted while we read.
            del image.relationships[key]


def _far_nodes(run: Run, keys: Iterable[str]) -> dict[str, Node]:
    if not (listed := list(keys)):
        return {}
    query = "UNWIND $keys AS key MATCH (n) WHERE elementId(n) = key RETURN key, labels(n), properties(n)"
    return {key: _far_node(labels, properties) for key, labels, properties in run(query, keys=listed)}


def _far_node(labels: list[str], properties: Properties) -> Node:
    """Enough to know it again."""
    called = None
    if set(labels) & set(MEMBER_LABELS) and {"network", "id"} <= properties.keys():
        names, called = ["network", "id"], properties.get("name")
    elif "NetrelJob" in labels:
        names = ["name"]
    else:
        names = [name for name in properties if not name.startswith(catalog.DEFAULT_PREFIX)]
    known_by = encoded({name: properties.get(name, "") for name in names})
    return Node(False, sorted(labels), known_by, None if called is None else str(called))


def label_text(labels: Iterable[str]) -> str:
    return "".join(f":{quoted(label)}" for label in labels)


def locate(run: Run, image: Image, present: Image, absent: Collection[str] = ()) -> dict[str, str]:
    """The keys that the image's nodes have now. Those that are gone are left out."""
    now = present.members()
    found = {key: now[identity] for identity, key in image.members(absent).items() if identity in now}
    return found | _found_again(run, {key: node for key, node in image.nodes.items() if not node.is_covered})


def _found_again(run: Run, far: dict[str, Node]) -> dict[str, str]:
    """An element id alone proves nothing, as Neo4j reuses them."""
    at_key = _far_nodes(run, far)
    found = {key: key for key, node in far.items() if key in at_key and at_key[key][:3] == node[:3]}
    by_labels: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for key in far.keys() - found.keys():
        labels = far[key].labels
        by_labels[tuple([label for label in labels if label in MEMBER_LABELS] or labels)].append(key)
    for kind, keys in by_labels.items():
        alike: dict[str, list[str]] = defaultdict(list)
        match = f"MATCH (n{label_text(kind)})" + ("" if kind else " WHERE labels(n) = []")
        for key, *node in run(f"{match} RETURN elementId(n), labels(n), properties(n)"):
            alike[json.dumps(_far_node(*node).properties, sort_keys=True)].append(key)
        for key in keys:
            if len(same := alike[json.dumps(far[key].properties, sort_keys=True)]) == 1:
                found[key] = same[0]
            elif key in at_key and _is_edited(far[key], at_key[key]):
                found[key] = key
    return found


def _is_edited(old: Node, now: Node) -> bool:
    """Whether this is the same node with some new values, and not another that was given its element id."""
    kept = {name for name, value in old.properties.items() if now.properties.get(name) == value}
    has_other_id = bool((old.properties.keys() - kept) & {"id", "name", "network"})
    return set(old.labels) <= set(now.labels) and not has_other_id and 2 * len(kept) >= len(old.properties)
