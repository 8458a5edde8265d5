"""Column names in any spelling, and those that hold ids and a link's two ends."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from netrel.options.reading import ReadingOptions


@lru_cache(maxsize=4096)
def squashed(name: str) -> str:
    """Letters and digits only: Length (km), length_km and lengthKm all give lengthkm."""
    plain = unicodedata.normalize("NFKD", name).casefold().replace("%", "percent").replace("/", "per")
    return "".join(filter(str.isalnum, plain))


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


_END_PAIRS = [
    pair.split("/")
    for pair in words(
        "source/target from/to bus0/bus1 start/end src/dst src/dest src/tgt src/trg source/destination "
        "source/dest source/sink origin/destination orig/dest u/v f/t a/b a/z 1/2 0/1 i/j tail/head "
        "init/term upstream/downstream us/ds hv/lv sending/receiving von/nach von/bis origen/destino de/vers"
    )
]
_END_NOUNS = words("node bus station site stop vertex junction end point endpoint city router substation")
_TAILS = ("", "id", "number", "no", "name")
_NODE_IDS = words(
    "id nodeid node busid busi bus busnumber busno stationid substationid stopid siteid junctionid vertexid "
    "vid code name nodename station site label busname substationname substation osmid"
)
_LINK_IDS = words("id linkid edgeid uid branchid pipeid spanid circuitid cableid link edge name lineid lid")
# Beside a link's ends, "Circuit" counts parallel ones and "Line" may be a metro's. Alone, they are ids.
_LINK_KEYS = tuple(
    noun + tail for tail in _TAILS for noun in words("link edge branch pipe span circuit cable line")
)
_GEOMETRY = re.compile(r"(the|wkb|wkt)?geom(etry)?(wkt|text)?|e?wkt.*|.*wkt|shape|stastext|geog(raphy)?")
ROLES = ("source", "target", "nodeId", "linkId", "circuits", "geometry", "network")
OPTIONAL = (
    "breakerAt",
    "switchAt",
    "normallyOpen",
    "switchingHours",
    "customers",
    "geometry",
    "recloserAt",
    "remoteAt",
    "openAt",
    "remoteHours",
    "temporaryPerYear",
    "temporaryPerKmYear",
)
"""Properties whose everyday names mean other things too, so that a user may have to say "none"."""


def is_declined(name: str, options: ReadingOptions) -> bool:
    return name in OPTIONAL and options.columns.get(name, "").lower() == "none"


def names_geometry(name: str) -> bool:
    return _GEOMETRY.fullmatch(squashed(name)) is not None


def find(wanted: str | None, names: Iterable[str]) -> str | None:
    """The column of this name, in any letter case and spacing."""
    if wanted is None:
        return None
    listed = list(names)
    if wanted in listed:
        return wanted
    return next((name for name in listed if squashed(name) == squashed(wanted) != ""), None)


def first_of(spellings: Iterable[str], names: Iterable[str]) -> str | None:
    present = {squashed(name): name for name in reversed(list(names))}
    return next((present[spelling] for spelling in spellings if spelling in present), None)


@lru_cache(maxsize=1)
def _end_spellings() -> dict[str, list[tuple[int, str]]]:
    """For each name of a link's first end, the matching names of its second and how good the pair is."""
    affixes = [("", ""), ("", "id"), ("", "name")]
    affixes += [("", noun + tail) for noun in _END_NOUNS for tail in _TAILS]
    affixes += [(noun, tail) for noun in _END_NOUNS for tail in _TAILS]
    affixes += [(noun + "id", "") for noun in (*_END_NOUNS, "")]
    pairs = [(head + a + tail, head + b + tail) for head, tail in affixes for a, b in _END_PAIRS]
    # NetBox lists both a cable's devices and their sites. "From device" is more often a kind of switch.
    at = pairs.index(("sitea", "siteb"))
    pairs[at:at] = [("devicea", "deviceb"), ("sideadevice", "sidebdevice"), ("sidea", "sideb")]
    pairs += [(f"{a}device", f"{b}device") for a, b in _END_PAIRS] + [
        ("vid1", "vid2"),
        ("startnode", "endnoden"),
    ]
    # A bare "1" or "a" is far more often a node than a heading, and a bare "start" may be a date.
    pairs = [pair for pair in pairs if len(pair[0]) > 1 or pair[0] == "u"]
    spellings: dict[str, list[tuple[int, str]]] = {}
    for rank, (first, second) in enumerate(sorted(pairs, key=lambda pair: pair[0] == "start")):
        spellings.setdefault(first, []).append((rank, second))
    return spellings


def end_columns(names: Iterable[str], options: ReadingOptions) -> tuple[str, str] | None:
    """The columns that hold a link's two nodes."""
    listed = list(names)
    source, target = (find(options.columns.get(role), listed) for role in ("source", "target"))
    if source is not None and target is not None:
        return source, target
    present = {squashed(name): name for name in reversed(listed)}
    pairs = [
        (rank, name, present[second])
        for first, name in present.items()
        for rank, second in _end_spellings().get(first, ())
        if second in present
    ]
    return (source or min(pairs)[1], target or min(pairs)[2]) if pairs else None


def node_id_column(names: Iterable[str], options: ReadingOptions) -> str | None:
    listed = list(names)
    return find(options.columns.get("nodeId"), listed) or first_of(_NODE_IDS, listed)


def link_id_column(names: Iterable[str], options: ReadingOptions) -> str | None:
    listed = list(names)
    return find(options.columns.get("linkId"), listed) or first_of(_LINK_IDS, listed)


def link_key_column(names: Iterable[str], options: ReadingOptions) -> str | None:
    """In a table without ends, the column that says which link each row is about."""
    listed = list(names)
    return find(options.columns.get("linkId"), listed) or first_of(_LINK_KEYS, listed)
