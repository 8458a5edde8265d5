"""What differs between two analyses of a network, in words that its history keeps."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic.alias_generators import to_snake

from netrel.network.naming import namesakes
from netrel.network.properties import plain_values
from netrel.results.elements import ResultTable
from netrel.wording import in_words
from netrel_schema.database.connection import Properties
from netrel_schema.services.reading import INPUTS
from netrel_schema.undo.losses import abridged

Ends = tuple[str, ...]
"""A node's id, or the ids of a link's ends."""

_ROUTES = ("route", "backupRoute")
_NODES = ("sources", "terminals", "source", "target", *_ROUTES)
"""The options and inputs whose values are nodes."""
_PAIRS = ("candidates", "forbiddenPairs", "services")
_MOST_ITEMS = 20


def describe_changes(before: Properties, after: Properties) -> list[str]:
    """Both are result documents: options, and the columns of the nodes, links and services."""
    return list(abridged(_changes(before, after)))


def _changes(before: Properties, after: Properties) -> Iterator[str]:
    names = _node_names(before["nodes"]) | _node_names(after["nodes"])
    for name, value in after["options"].items():
        if (was := before["options"].get(name, value)) != value:
            yield f"option {_change(name, was, value, names)}"

    def named(ids: Ends) -> str:
        return f"{'node' if len(ids) == 1 else 'link'} {' – '.join(names[node] for node in ids)}"

    for table, ends in (("nodes", ("id",)), ("links", ("source", "target"))):
        old, new = _differing(before[table], after[table], ends)
        gone: dict[Ends, list[float]] = {}
        for element, availability in (old - new).elements():
            gone.setdefault(element, []).append(availability)
        for element, availability in (new - old).elements():
            if gone.get(element):
                yield f"{named(element)} availability changed from {gone[element].pop()} to {availability}"
            else:
                yield f"{named(element)} added"
        yield from (f"{named(element)} removed" for element, left in gone.items() for _ in left)
    old_devices, new_devices = _devices(before["links"]), _devices(after["links"])
    for change, devices in (("added", new_devices - old_devices), ("removed", old_devices - new_devices)):
        for kind, ends_of_link, at in devices.elements():
            yield f"{kind} {change} on {named(ends_of_link)}" + (f" at {names[at]}" if at else "")
    yield from _service_changes(_services(before), _services(after), names)


def _node_names(nodes: Properties) -> dict[str, str]:
    names = dict(zip(nodes["id"], nodes["name"], strict=True))
    if len(set(names.values())) == len(names):
        return names
    return names | namesakes([{"id": key, "name": name} for key, name in names.items()])


def _change(field: str, old: Any, new: Any, names: Mapping[str, str]) -> str:
    """Of an option, or of an input of a service."""
    was, now = (_in_words(field, value, names) for value in (old, new))
    return f"{in_words([to_snake(field)])} changed from {was} to {now}"


def _in_words(field: str, value: Any, names: Mapping[str, str]) -> str:
    if value is None or value in ([], {}):
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        items = [_in_words(field, item, names) for item in value[:_MOST_ITEMS]]
        more = f" and {len(value) - len(items):,} more" if len(value) > len(items) else ""
        return (" → " if field in _ROUTES else ", ").join(items) + more
    if isinstance(value, dict) and field in _PAIRS:
        ends = " – ".join(names.get(value[end], value[end]) for end in ("source", "target"))
        rest = [
            f"{in_words([to_snake(key)])} {_in_words(key, own, names)}"
            for key, own in value.items()
            if own is not None and key not in ("source", "target", "origin")
        ]
        return f"{ends} ({', '.join(rest)})" if rest else ends
    if isinstance(value, dict):
        return _in_words(field, [f"{key}={own}" for key, own in value.items()], names)
    if field in _NODES:
        return names.get(str(value), str(value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _services(document: Properties) -> dict[str, Properties]:
    """The pairs of all-pairs follow from the nodes, and may be millions."""
    columns = document.get("services", {"id": []})
    if document["options"].get("services") == "all-pairs" or not len(columns["id"]):
        return {}
    return {row["id"]: row for row in ResultTable({name: columns[name] for name in ("id", *INPUTS)})}


def _service_changes(
    old: dict[str, Properties], new: dict[str, Properties], names: Mapping[str, str]
) -> Iterator[str]:
    for name, row in new.items():
        if name not in old:
            yield f"service {name} added"
        for field, value in old.get(name, row).items():
            if value != row[field]:
                yield f"service {name} {_change(field, value, row[field], names)}"
    yield from (f"service {name} removed" for name in old if name not in new)


def _devices(links: Properties) -> Counter[tuple[str, Ends, str]]:
    """Each as its kind, the ends of its link, and the end that it is at."""
    found: Counter[tuple[str, Ends, str]] = Counter()
    if isinstance(links.get("switchAt"), list):
        fields = ("source", "target", "breakerAt", "switchAt", "normallyOpen")
        for *ends, breakers, switches, is_tie in zip(*(links[field] for field in fields), strict=True):
            if not (breakers or switches or is_tie):
                continue
            for kind, places in (
                ("breaker", breakers),
                ("switch", switches),
                ("open point", [""] * int(is_tie)),
            ):
                found.update((kind, tuple(sorted(ends)), at) for at in places or ())
    for kind, field in (("reclosing", "recloserAt"), ("remote control", "remoteAt")):
        if isinstance(links.get(field), list):
            for *ends, places in zip(links["source"], links["target"], links[field], strict=True):
                found.update((kind, tuple(sorted(ends)), at) for at in places or ())
    return found


def _differing(before: Properties, after: Properties, ends: Ends) -> list[Counter[tuple[Ends, float]]]:
    """The ends and availability of each one's elements, but for those that are just the same in the other."""
    old, new = (
        list(zip(*(plain_values(columns[name]) for name in ("id", *ends, "availability")), strict=True))
        for columns in (before, after)
    )
    same = set(old).intersection(new)
    return [
        Counter((tuple(sorted(map(str, row[1:-1]))), row[-1]) for row in rows if row not in same)
        for rows in (old, new)
    ]
