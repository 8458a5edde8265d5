"""Exactly what one change did to a network. An undo is a change too, so a redo is no different."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.typed_values import encoded
from netrel_schema.jobs.state import RELEASED
from netrel_schema.networks import catalog
from netrel_schema.undo.image import Image, Node, Relationship, capture, identity_of, result_names

Values = dict[str, list[Any]]
"""By name, the value before and the value after. None stands for not set."""
Part = tuple[str, str]
"""An element's key, with the name of a property or with `WHOLE`. Or `OPTIONS`, with the name of one."""
WHOLE, OPTIONS = "", "options"

_JOB_STATE = {
    *RELEASED,
    *("jobId", "status", "error", "attempts", "dueAt", "settleBy", "pending"),
    *("changeKey", "undoing", "stepsDone"),
}


@dataclass
class Change:
    image: Image = field(default_factory=lambda: Image([]))
    """What it touched, and all that was on that, as it left them. What it removed is as it last was."""
    added: set[str] = field(default_factory=set)
    removed: set[str] = field(default_factory=set)
    written: dict[str, Values] = field(default_factory=dict)
    """These three go by the image's keys."""
    options: Values = field(default_factory=dict)
    network: Values = field(default_factory=dict)
    """Our own records on the Network. No one else writes them, so they are always set back."""
    blocked: set[Part] = field(default_factory=set)
    """The parts that an undo left alone, because of later work. Its redo has nothing to do for them."""
    idle: set[Part] = field(default_factory=set)
    """Those parts again, in that redo. The next undo tries them anew."""
    networks: dict[str, str] = field(default_factory=dict)
    """By the name that it had, the key of each other network that is mentioned."""

    @classmethod
    def deletion(cls, run: Run, stored: Properties) -> Self:
        image = capture(run, stored, None)
        kept = encoded({name: value for name, value in stored.items() if name not in _JOB_STATE})
        return cls.removing(image, kept)

    @classmethod
    def removing(cls, image: Image, network: Properties) -> Self:
        removed = {*image.members().values(), *image.relationships}
        return cls(image, removed=removed, network={name: [value, None] for name, value in network.items()})

    @classmethod
    def from_document(cls, document: Properties) -> Self:
        fields: Properties = document | {"image": Image.from_document(document["image"])}
        fields |= {name: set(document[name]) for name in ("added", "removed")}
        fields |= {name: set(map(tuple, document[name])) for name in ("blocked", "idle")}
        return cls(**fields)

    def to_document(self) -> Properties:
        return vars(self) | {"image": vars(self.image)}

    def is_made(self, key: str, name: str = WHOLE) -> bool:
        return (key, name) not in self.blocked and (key, name) not in self.idle

    def former(self, name: str) -> Any:
        """What one of our records on the Network was before."""
        return self.network.get(name, [None])[0]

    def within(self) -> str | None:
        """For the deletion of a subgraph, the network that it was part of."""
        within: str | None = json.loads(self.former("scope") or "{}").get("within")
        return within

    def renamed(self, names: Mapping[str, str]) -> Self:
        network = dict(self.network)
        if (within := self.within()) and within in names:
            network["scope"] = [
                json.dumps(json.loads(self.former("scope")) | {"within": names[within]}),
                None,
            ]
        return replace(self, image=self.image.renamed(names), network=network)

    def place(self, key: str) -> str:
        """Where an element is, in terms that hold from one change to another."""
        if one := self.image.relationships.get(key):
            return " ".join(sorted(self.place(end) for end in (one.start, one.end)))
        return key if key == OPTIONS else identity_of(self.image.nodes[key])

    def footprint(self) -> Iterator[Part]:
        """What it touched, by `place`. Every element that it touched at all is listed as a whole too."""
        for key in (*self.added, *self.removed, *self.written):
            yield self.place(key), WHOLE
            if one := self.image.relationships.get(key):
                yield from ((self.place(end), WHOLE) for end in (one.start, one.end))
        for key, values in (*self.written.items(), (OPTIONS, self.options)):
            yield from ((self.place(key), name) for name in values)
        if self.options:
            yield OPTIONS, WHOLE


def is_same(one: Any, other: Any) -> bool:
    """NaN is the same as itself here."""
    return bool(one == other or json.dumps(one) == json.dumps(other))


def differences(old: Properties, new: Properties) -> Values:
    if old == new:
        return {}
    pairs = ((name, [old.get(name), new.get(name)]) for name in sorted({*old, *new}))
    return {name: pair for name, pair in pairs if not is_same(*pair)}


def option_differences(old: str | None, new: str | None) -> Values:
    return differences(json.loads(old or "{}"), json.loads(new or "{}"))


def updated(properties: Properties, values: Properties) -> Properties:
    return {name: value for name, value in (properties | values).items() if value is not None}


class Draft:
    """Puts a `Change` together from what is about to be written, so that nothing is read afterwards."""

    def __init__(
        self,
        run: Run,
        before: Properties,
        ids: Iterable[Any] = (),
        *,
        has_services: bool = False,
        records: Iterable[str] = (),
    ) -> None:
        """`ids` are those of the nodes that change, or whose links do. `records` are set on the Network."""
        listed = [str(identifier) for identifier in ids if identifier is not None]
        self._before, self._results = before, result_names(run, before)
        self.image = capture(run, before, listed, has_services)
        self.change = Change(self.image, network={name: [before.get(name), None] for name in records})
        self._members = self.image.members()
        self._nodes = {
            str(node.properties.get("id")): key
            for key, node in self.image.nodes.items()
            if node.is_covered and "NetworkNode" in node.labels
        }

    def set_options(self, text: str) -> None:
        self.change.options = option_differences(self._before.get("options"), text)

    def remove(self, keys: Iterable[str]) -> None:
        """A node takes its relationships along."""
        removed, image = self.change.removed, self.image
        if found := [key for key in keys if key in image.nodes or key in image.relationships]:
            removed.update(found)
            ends = ((key, (one.start, one.end)) for key, one in image.relationships.items())
            removed.update([key for key, pair in ends if not removed.isdisjoint(pair)])

    def write(self, key: str, values: Properties) -> None:
        table: dict[str, Any] = self.image.nodes if key in self.image.nodes else self.image.relationships
        if element := table.get(key):
            new = updated(element.properties, self._own(values))
            if changed := differences(element.properties, new):
                self.change.written[key] = changed
                table[key] = element._replace(properties=new)

    def write_node(self, identifier: str, values: Properties) -> None:
        self.write(self._nodes.get(identifier, ""), values)

    def add_node(self, label: str, properties: Properties) -> None:
        node = Node(True, [label], updated({"network": self._before["name"]}, self._own(properties)))
        if (key := self._members.get(identity_of(node))) and key not in self.change.removed:
            return self.write(key, properties)
        self.image.nodes[key := self._new_key()] = node
        if label == "NetworkNode":
            self._nodes[str(properties["id"])] = key
        return None

    def add_link(self, source: Any, target: Any, properties: Properties) -> None:
        if (start := self._nodes.get(str(source))) and (end := self._nodes.get(str(target))):
            link = Relationship("LINK", start, end, updated({}, self._own(properties)))
            self.image.relationships[self._new_key()] = link

    def _new_key(self) -> str:
        self.change.added.add(key := f"+{len(self.change.added)}")
        return key

    def _own(self, values: Properties) -> Properties:
        return encoded({name: value for name, value in values.items() if name not in self._results})


def mentioned_networks(run: Run, change: Change, own_name: str) -> dict[str, str]:
    if not (names := {*change.image.networks(), change.within()} - {own_name, None}):
        return {}
    return {one["name"]: one["networkKey"] for one in catalog.definitions(run) if one["name"] in names}
