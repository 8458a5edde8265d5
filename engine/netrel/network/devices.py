"""Breakers, switches and ties, and the segments and zones that they bound."""

import json
import re
from collections.abc import Callable, Hashable, Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from netrel.arrays import Flags, Integers
from netrel.errors import InputError
from netrel.network.properties import DEVICE_PROPERTIES, Column

if TYPE_CHECKING:
    from netrel.network.multigraph import Network

_SIDES: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("from", "source", "start", "sending"), (0,)),
    **dict.fromkeys(("to", "target", "end", "receiving"), (1,)),
    **dict.fromkeys(("none", "no", "false", "-"), ()),
    "both": (0, 1),
}
_BETWEEN = re.compile(r"\s*[;,|/&+ ]\s*| and ")


class Devices(NamedTuple):
    """Each array has a row for each link, and a flag for each of its two ends."""

    breaker: Flags
    switch: Flags
    is_open: Flags
    """The open ends of the ties."""
    recloser: Flags
    """The breakers that close again by themselves."""
    remote: Flags
    """The devices and open ends that are worked from afar."""
    stays_as_stated: Flags
    """The ends of the ties that say where they are open. Any other tie is open at each of its devices."""

    @classmethod
    def of(cls, network: "Network") -> "Devices | None":
        """None if the network has no device and no tie."""
        breaker, switch, recloser, remote, opened = (
            _flags_at_ends(network, name) for name in DEVICE_PROPERTIES
        )
        is_tie = np.asarray(network.link_properties.get("normallyOpen", np.zeros(network.link_count, bool)))
        breaker |= recloser
        if not (breaker.any() or switch.any() or remote.any() or is_tie.any()):
            return None
        fitted, is_stated = breaker | switch, opened.any(axis=1, keepdims=True).repeat(2, axis=1)
        is_open = is_tie[:, None] & np.where(is_stated, opened, fitted | ~fitted.any(axis=1, keepdims=True))
        # Where there is nothing else to work from afar, it is a switch.
        return cls(breaker, switch | (remote & ~breaker & ~is_open), is_open, recloser, remote, is_stated)

    @classmethod
    def none(cls, link_count: int) -> "Devices":
        return cls(*np.zeros((len(cls._fields), link_count, 2), np.bool_))

    @property
    def is_tie(self) -> Flags:
        return np.asarray(self.is_open[:, 0] | self.is_open[:, 1])

    @property
    def is_remote_tie(self) -> Flags:
        """Closing a tie takes all its open ends."""
        return np.asarray(self.is_tie & ~(self.is_open & ~self.remote).any(axis=1))

    @property
    def segment_bounds(self) -> Flags:
        """The ends at which a segment stops. With no breaker or switch, each element is one by itself."""
        fitted = self.breaker | self.switch
        return fitted | self.is_open if fitted.any() else np.ones_like(fitted)

    @property
    def zone_bounds(self) -> Flags:
        """The ends at which a zone stops. With no breaker, zones are the segments."""
        return self.breaker | self.is_open if self.breaker.any() else self.segment_bounds

    def for_new_link(self, link_ends: Integers, sources: Flags) -> "Devices":
        """One row: a link that can be isolated by itself, and is a tie if the network runs radially.

        It does if it has no more closed loops than ties. Sources count as joined to each other.
        """
        vertex = np.where(sources, np.argmax(sources), np.arange(len(sources)))
        closed = np.unique(np.sort(vertex[link_ends[~self.is_tie]]), axis=0)
        closed = closed[closed[:, 0] != closed[:, 1]]
        parts = regions(closed, len(sources), np.zeros(closed.shape, np.bool_)).max() + 1
        is_radial = len(closed) - len(sources) + parts <= self.is_tie.sum()
        breaker = self.breaker.any() and not is_radial
        switch = (self.breaker | self.switch).any() and not breaker
        return Devices(*(np.full((1, 2), flag) for flag in (breaker, switch, is_radial, False, False, False)))

    def properties(self, link: int, ends: Sequence[str]) -> dict[str, Any]:
        """The link's devices as its properties."""
        breakers, switches = (sorted(compress(ends, at[link])) or None for at in (self.breaker, self.switch))
        return {"breakerAt": breakers, "switchAt": switches, "normallyOpen": bool(self.is_open[link].any())}


def ids_at(network: "Network", flags: Flags) -> list[list[str] | None]:
    """For each link, the ids of its flagged ends."""
    found: list[list[str] | None] = [None] * network.link_count
    links, sides = np.nonzero(flags)
    for link, node in zip(links.tolist(), network.link_ends[links, sides].tolist(), strict=True):
        found[link] = sorted([*(found[link] or ()), str(network.node_ids[node])])
    return found


def regions(link_ends: Integers, node_count: int, bounds: Flags) -> Integers:
    """A number for each node and then each link, shared by those that touch with no bound between them.

    The numbers run from 0, in the order in which they first appear.
    """
    from scipy.sparse import coo_array, csgraph

    links, sides = np.nonzero(~bounds)
    count = node_count + len(link_ends)
    touching = coo_array((np.ones(len(links)), (link_ends[links, sides], node_count + links)), (count, count))
    return np.asarray(csgraph.connected_components(touching, directed=False)[1])


def ends_by_id(
    name: str, column: Column, node_ids: Sequence[Hashable], link_ends: Integers, link: Callable[[int], str]
) -> list[list[str] | None]:
    """A column of devices as lists of node ids, which stay right whichever way a link is stored.

    A cell is a list or a text with semicolons. It names ends by id, or as from, to or both.
    """
    found: list[list[str] | None] = [None] * len(column)
    for index, cell in enumerate(column):
        if cell is None or cell is False or (isinstance(cell, float) and cell != cell):
            continue
        ends = [str(node_ids[end]) for end in link_ends[index]]
        if (sides := sides_named(cell, ends)) is None:
            word = next(word for word in _words(cell, ends) if _sides(word, ends) is None)
            raise InputError(
                f"{link(index)} has {name} {word!r}, which is neither of its ends. "
                f"Give {ends[0]}, {ends[1]}, from, to or both."
            )
        found[index] = sorted(ends[side] for side in sides) or None
    return found


def sides_named(cell: Any, ends: Sequence[str]) -> set[int] | None:
    """Which of a link's two ends a cell names, as 0 and 1. None if it names anything else."""
    sides: set[int] = set()
    for word in _words(cell, ends):
        if (named := _sides(word, ends)) is None:
            return None
        sides.update(named)
    return sides


def _sides(word: str, ends: Sequence[str]) -> tuple[int, ...] | None:
    # A column of numeric ids with gaps arrives as floats.
    for spelling in (word, word.strip(), word.removesuffix(".0")):
        if spelling in ends:
            return (ends.index(spelling),)
    return _SIDES.get(re.sub(r"[ _-](ends?|sides?)$", "", word.strip().lower()))


def _words(cell: Any, ends: Sequence[str]) -> list[str]:
    if isinstance(cell, str):
        # An id may itself hold a separator.
        if cell in ends:
            return [cell]
        for first, second in (ends, ends[::-1]):
            is_both = cell.startswith(first) and cell.endswith(second)
            if is_both and _BETWEEN.fullmatch(cell[len(first) : len(cell) - len(second)]):
                return list(ends)
        cell = _items(cell)
    elif not isinstance(cell, list | tuple | set | frozenset | np.ndarray):
        cell = [cell]
    return [text for text in map(str, cell) if text in ends or text.strip()]


def _items(text: str) -> list[Any]:
    """A table holds a list as JSON, as Python prints it, or with separators."""
    if text.startswith("["):
        try:
            return list(json.loads(text))
        except (ValueError, RecursionError):
            text = text.strip("[]").replace("'", "")
    return [part.strip() for part in re.split("[;,|]| and ", text)]


def _flags_at_ends(network: "Network", name: str) -> Flags:
    flags = np.zeros((network.link_count, 2), np.bool_)
    column, ids = network.link_properties.get(name, ()), network.node_ids
    links = [link for link, named in enumerate(column) if named]
    for side, nodes in enumerate(network.link_ends[links].T.tolist()):
        flags[links, side] = [str(ids[node]) in column[link] for link, node in zip(links, nodes, strict=True)]
    return flags
