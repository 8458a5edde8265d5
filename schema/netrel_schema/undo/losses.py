"""Naming what a change takes away, before or after it is made."""

import json
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import Any

from netrel.record import Record
from netrel_schema.database.values import plain
from netrel_schema.services.reading import SERVICE
from netrel_schema.undo.image import MEMBER_LABELS, Image, Node, Relationship

_MOST_LISTED = 50
_OUR_LABELS = {*MEMBER_LABELS, "Network", "NetrelJob", "Analysis"}
_OUR_TYPES = ("LINK", "HAS_ANALYSIS")


class ChangeReport(Record):
    losses: tuple[str, ...] = ()
    """What the change removes or overwrites, with the planner's own work first. `undo` brings it back."""
    warnings: tuple[str, ...] = ()


def abridged(lines: Iterable[str]) -> tuple[str, ...]:
    rest = iter(lines)
    listed = tuple(islice(rest, _MOST_LISTED))
    return (*listed, f"and {more:,} more") if (more := sum(1 for _ in rest)) else listed


def shown(value: Any) -> str:
    text = json.dumps(plain(value), ensure_ascii=False)
    return text if len(text) <= 60 else f"{text[:59]}…"


def describe_node(node: Node) -> str:
    if set(node.labels) & set(MEMBER_LABELS):
        return "service " * (SERVICE in node.labels) + str(node.properties.get("id", "without an id"))
    names = sorted(node.properties, key=lambda name: (name not in ("name", "id"), name))[:1]
    known_by = "".join(f" {{{name}: {shown(node.properties[name])}}}" for name in names)
    return "".join(f":{label}" for label in node.labels if label != "NetrelJob") + known_by


def describe_relationship(image: Image, one: Relationship) -> str:
    start, end = (describe_node(image.nodes[key]) for key in (one.start, one.end))
    if one.type == "LINK":
        return describe_link(one.properties.get("id"), start, end)
    return f"your relationship ({start})-[:{one.type}]->({end})"


def describe_link(identifier: Any, source: Any, target: Any) -> str:
    return f"link {'' if identifier is None else f'{identifier} '}({source} – {target})"


def own_work(image: Image, removed: Collection[str]) -> Iterator[str]:
    """The planner's relationships and labels that go with the nodes that have these keys."""
    for one in image.relationships.values():
        if (one.start in removed or one.end in removed) and one.type not in _OUR_TYPES:
            yield describe_relationship(image, one)
    for key, node in image.nodes.items():
        if key in removed:
            for label in sorted(set(node.labels) - _OUR_LABELS):
                yield f"your label :{label} on node {describe_node(node)}"
