"""Naming elements and changes in the planner's terms."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from pydantic.alias_generators import to_snake

from netrel.wording import counted, listing
from netrel_schema.database.typed_values import decoded
from netrel_schema.database.values import plain
from netrel_schema.networks.columns import POSITION
from netrel_schema.services.reading import GIVEN, SERVICE, service_label
from netrel_schema.undo.change import Change
from netrel_schema.undo.image import MEMBER_LABELS, Image, Node

OUR_PROPERTIES = {"network", POSITION, GIVEN}
_OUR_LABELS = {*MEMBER_LABELS, "Network", "NetrelJob", "Analysis"}
_OUR_TYPES = ("LINK", "HAS_ANALYSIS")
_MOST_SUMMARISED = 3


def shown(value: Any) -> str:
    text = json.dumps(plain(value), ensure_ascii=False)
    return text if len(text) <= 60 else f"{text[:59]}…"


def shown_kept(value: Any) -> str:
    """A value as an image keeps it."""
    return "nothing" if value is None else shown(decoded({"": value})[""])


def node_name(properties: Mapping[str, Any]) -> str:
    name = properties.get("name")
    return str(properties.get("id", "without an id") if name in (None, "") else name)


def option_name(name: str) -> str:
    return to_snake(name).replace("_", " ")


def _called(node: Node) -> str:
    if SERVICE in node.labels:
        return f"service {service_label(node.properties)}"
    if "NetworkNode" in node.labels:
        return node.name or node_name(node.properties)
    names = sorted(node.properties, key=lambda name: (name not in ("name", "id"), name))[:1]
    known_by = "".join(f" {{{name}: {shown(node.properties[name])}}}" for name in names)
    return "".join(f":{label}" for label in node.labels if label != "NetrelJob") + known_by


def describe(image: Image, key: str) -> str:
    if node := image.nodes.get(key):
        return "node " * (SERVICE not in node.labels) + _called(node)
    one = image.relationships[key]
    start, end = (_called(image.nodes[end]) for end in (one.start, one.end))
    if one.type == "LINK":
        return describe_link(one.properties.get("id"), start, end)
    return f"your relationship ({start})-[:{one.type}]->({end})"


def describe_link(identifier: Any, source: Any, target: Any) -> str:
    return f"link {'' if identifier is None else f'{identifier} '}({source} – {target})"


def is_own_relationship(image: Image, key: str) -> bool:
    return key in image.relationships and image.relationships[key].type not in _OUR_TYPES


def own_work(image: Image, removed: Collection[str]) -> Iterator[str]:
    """The planner's relationships and labels that go with the elements that have these keys."""
    for key, one in image.relationships.items():
        if (key in removed or one.start in removed or one.end in removed) and one.type not in _OUR_TYPES:
            yield describe(image, key)
    for key, node in image.nodes.items():
        if key in removed:
            for label in sorted(set(node.labels) - _OUR_LABELS):
                yield f"your label :{label} on {describe(image, key)}"


def summary(change: Change, node_names: Mapping[str, str] | None = None) -> str:
    """What it did, such as "removed link 7 (Chur – Davos) and set budget to 250"."""
    image = change.image
    parts = [
        *_elements("added", image, change.added),
        *_elements("removed", image, change.removed),
        *_values(change),
    ]
    for name, (_, value) in change.options.items():
        words = option_name(name)
        parts.append(
            f"cleared {words}" if value is None else f"set {words} to {_setting(value, node_names or {})}"
        )
    return listing(parts[: 2 * _MOST_SUMMARISED], len(parts)) if parts else "changed the order of the rows"


def _setting(value: Any, node_names: Mapping[str, str]) -> str:
    if isinstance(value, list) and value and all(isinstance(item, str) for item in value):
        return listing([node_names.get(item, item) for item in value[:_MOST_SUMMARISED]], len(value))
    if isinstance(value, list):
        return counted(len(value), "row")
    return f"{value:,.12g}" if isinstance(value, float) else shown(value)


def _elements(verb: str, image: Image, keys: set[str]) -> Iterator[str]:
    nodes = [key for key in image.nodes if key in keys]
    services = [key for key in nodes if SERVICE in image.nodes[key].labels]
    links = [key for key, one in image.relationships.items() if key in keys and one.type == "LINK"]
    others = [key for key in nodes if SERVICE not in image.nodes[key].labels]
    if len(others) == 1 and links and all(others[0] in image.relationships[key][1:3] for key in links):
        yield f"{verb} {describe(image, others[0])} with its {counted(len(links), 'link')}"
        others = links = []
    for noun, some in (("node", others), ("link", links), ("service", services)):
        if len(some) > _MOST_SUMMARISED:
            yield f"{verb} {counted(len(some), noun)}"
        else:
            yield from (f"{verb} {describe(image, key)}" for key in some)


def _values(change: Change) -> Iterable[str]:
    written = [
        (key, name, value)
        for key, values in change.written.items()
        for name, (_, value) in values.items()
        if name not in OUR_PROPERTIES and name != "id"
    ]
    if len(written) > _MOST_SUMMARISED:
        names = list(dict.fromkeys(name for _, name, _ in written))
        some = listing(list(islice(names, _MOST_SUMMARISED)), len(names))
        return [f"changed {counted(len(written), 'value')} of {some}"]
    return (
        f"set {name} of {describe(change.image, key)} to {shown_kept(value)}" for key, name, value in written
    )
