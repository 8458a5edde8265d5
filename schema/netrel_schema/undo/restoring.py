"""The statements that make the graph as an image has it. They go by what differs, so they can be resumed."""

import json
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from netrel_schema.database.batches import Statement, in_batches, weight
from netrel_schema.database.connection import Properties, Run, quoted
from netrel_schema.database.relinking import DELETE_NODE, DELETE_RELATIONSHIP, create_relationship
from netrel_schema.database.typed_values import decoded
from netrel_schema.services.reading import SERVICE
from netrel_schema.undo.image import MEMBER_LABELS, Image, Node, far_node, far_nodes
from netrel_schema.undo.losses import describe_node, describe_relationship, own_work

# Neo4j reuses element ids, so each element is checked to belong to the network still.
_NODE = """UNWIND $rows AS row MATCH (e) WHERE elementId(e) = row[0]
WITH e, row SKIP 0 WHERE $name IN [e.network, e.name]"""
_LINK = """UNWIND $rows AS row MATCH (a)-[e]->() WHERE elementId(e) = row[0]
WITH a, e, row SKIP 0 WHERE a.network = $name"""
_ENDS = "UNWIND $rows AS row MATCH (a) WHERE elementId(a) = row[0] MATCH (b) WHERE elementId(b) = row[1]"


@dataclass
class Steps:
    rows: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))
    """By query. A row that deletes ends with the weight of what it deletes."""
    losses: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def statements(self, name: str) -> list[Statement]:
        return [
            statement
            for query, rows in self.rows.items()
            for statement in in_batches(
                query, rows, [row[-1] for row in rows] if query.endswith("DELETE e") else None, name=name
            )
        ]


def node_steps(wanted: Image, present: Image) -> Steps:
    steps, keys = Steps(), present.members()
    for identity, old_key in wanted.members().items():
        node, key = wanted.nodes[old_key], keys.pop(identity, None)
        if key is None:
            steps.rows[f"UNWIND $rows AS row CREATE (e{_labels(node.labels)}) SET e = row"].append(
                decoded(node.properties)
            )
            continue
        now = present.nodes[key]
        written = wanted.service_names if SERVICE in node.labels else wanted.node_names
        if changes := _changes(node.properties, now.properties, written):
            steps.rows[f"{_NODE} SET e += row[1]"].append([key, changes])
        if labels := sorted(set(node.labels) - set(now.labels)):
            steps.rows[f"{_NODE} SET e{_labels(labels)}"].append([key])
    steps.losses += own_work(present, set(keys.values()))
    for key in keys.values():
        steps.rows[f"{_NODE} {DELETE_NODE}"].append([key, weight(present.nodes[key].properties)])
        noun = "" if SERVICE in present.nodes[key].labels else "node "
        steps.losses.append(noun + describe_node(present.nodes[key]))
    return steps


def relationship_steps(run: Run, wanted: Image, present: Image) -> Steps:
    """Those of nodes that have yet to be made again are left out."""
    steps, members = Steps(), present.members()
    covered = set(members.values())
    key_now = {key: members[node.identity] for key, node in wanted.nodes.items() if node.identity in members}
    far = {key: node for key, node in wanted.nodes.items() if node.identity is None}
    key_now |= _found_again(run, far)

    groups: dict[tuple[str, str, str], tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for key, one in wanted.relationships.items():
        if one.start in key_now and one.end in key_now:
            groups[one.type, key_now[one.start], key_now[one.end]][0].append(key)
        elif any(end in far and end not in key_now for end in (one.start, one.end)):
            steps.warnings.append(
                f"Its other end is gone, so {describe_relationship(wanted, one)} stays away."
            )
    for key, one in present.relationships.items():
        groups[one.type, one.start, one.end][1].append(key)

    for (kind, start, end), (old, keys) in groups.items():
        # No change of netrel's adds or alters any other relationship, so those stay as they are.
        is_ours = kind == "LINK" and start in covered and end in covered
        pairs = dict(_paired(wanted, old, present, keys))
        for key in old:
            properties = wanted.relationships[key].properties
            if key not in pairs:
                query = f"{_ENDS} {create_relationship('e:' + quoted(kind))} SET e = row[2]"
                steps.rows[query].append([start, end, decoded(properties)])
            elif is_ours:
                now = present.relationships[pairs[key]].properties
                if changes := _changes(properties, now, wanted.link_names):
                    steps.rows[f"{_LINK} SET e += row[1]"].append([pairs[key], changes])
        for key in sorted(set(keys) - set(pairs.values())) if is_ours else ():
            link = present.relationships[key]
            steps.rows[f"{_LINK} {DELETE_RELATIONSHIP}"].append([key, weight(link.properties)])
            steps.losses.append(describe_relationship(present, link))
    return steps


def _labels(labels: list[str]) -> str:
    return "".join(f":{quoted(label)}" for label in labels)


def _changes(old: Properties, now: Properties, written: list[str]) -> Properties:
    names = {*written, *(old.keys() - now.keys())}
    return decoded({name: old.get(name) for name in names if old.get(name) != now.get(name)})


def _paired(wanted: Image, old: list[str], present: Image, now: list[str]) -> Iterator[tuple[str, str]]:
    """Parallel relationships are told apart by what the change left alone, their keys, and then the rest."""
    if len(old) == len(now) == 1:
        yield old[0], now[0]
        return

    def differences(pair: tuple[str, str]) -> tuple[int, bool, int]:
        first, second = wanted.relationships[pair[0]].properties, present.relationships[pair[1]].properties
        names = {name for name in {*first, *second} if first.get(name) != second.get(name)}
        return len(names.difference(wanted.link_names)), pair[0] != pair[1], len(names)

    free_old, free_now = set(old), set(now)
    for first, second in sorted(product(old, now), key=differences):
        if first in free_old and second in free_now:
            free_old.remove(first)
            free_now.remove(second)
            yield first, second


def _found_again(run: Run, far: dict[str, Node]) -> dict[str, str]:
    """The keys that these nodes have now. An element id alone proves nothing, as Neo4j reuses them."""
    at_key = far_nodes(run, far)
    found = {key: key for key, node in far.items() if at_key.get(key) == node}
    by_labels: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for key in far.keys() - found.keys():
        labels = far[key].labels
        by_labels[tuple([label for label in labels if label in MEMBER_LABELS] or labels)].append(key)
    for kind, keys in by_labels.items():
        alike: dict[str, list[str]] = defaultdict(list)
        match = f"MATCH (n{_labels(list(kind))})" + ("" if kind else " WHERE labels(n) = []")
        for key, *node in run(f"{match} RETURN elementId(n), labels(n), properties(n)"):
            alike[json.dumps(far_node(*node).properties, sort_keys=True)].append(key)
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
