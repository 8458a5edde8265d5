"""Which stored link each link of a file is: by real id, then by content, and only then by a guess."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from netrel_schema.database.connection import Properties
from netrel_schema.networks.columns import POSITION

_NO_CONTENT = ("id", POSITION)


@dataclass(slots=True, eq=False)
class Link:
    ends: tuple[Any, Any]
    properties: Properties
    key: str | None = None
    """Its element id. None for a link of a file, and for one that was removed by hand since its import."""
    origin: Properties | None = None
    """What the last file said of a stored link. None if it was added by hand."""
    match: "Link | None" = None
    """For a link of the new file, the stored one."""
    is_guess: bool = False

    @property
    def id(self) -> str:
        return str(self.properties.get("id"))

    @property
    def pair(self) -> frozenset[str]:
        return frozenset(map(repr, self.ends))


def match_links(new: list[Link], stored: list[Link], earlier_ids: list[str]) -> list[Link]:
    """Sets each new link's `match`, and returns the stored links that are left."""
    real_old, real_new = _real_ids(earlier_ids, new, stored)
    by_id: dict[str, list[Link]] = defaultdict(list)
    for old in stored:
        if old.id in real_new and (old.id in real_old or old.origin is None):
            by_id[old.id].append(old)
    taken: set[Link] = set()
    for link in new:
        # An id that `edit` made up may be a file's for some other link.
        fitting = [old for old in by_id.get(link.id, ()) if old.origin is not None or old.pair == link.pair]
        if fitting:
            link.match = max(fitting, key=lambda old: (old.key is not None, old.pair == link.pair))
            taken.add(link.match)

    def may_be(link: Link, old: Link) -> bool:
        """A link with a new real id is a new link, even between the same nodes."""
        return not (link.id in real_new and old.id in real_old and old.origin is not None)

    groups: dict[frozenset[str], tuple[list[Link], list[Link]]] = defaultdict(lambda: ([], []))
    for link in new:
        if link.match is None:
            groups[link.pair][0].append(link)
    for old in stored:
        if old not in taken:
            groups[old.pair][1].append(old)
    for links, candidates in groups.values():
        if links and candidates:
            _match_parallel(links, candidates, may_be)
    return [old for _, candidates in groups.values() for old in candidates]


def _real_ids(earlier: list[str], new: list[Link], stored: list[Link]) -> tuple[set[str], set[str]]:
    """Of the last file and of the new one. A number that follows the order of the rows names no link."""
    later = [link.id for link in new]

    def counts_from(first: int, ids: list[str]) -> bool:
        return all(text == str(row) for row, text in enumerate(ids, first) if text.isdigit())

    pairs = {old.id: old.pair for old in stored if old.origin is not None and old.id.isdigit()}
    moved = sum(link.id in pairs and pairs[link.id] != link.pair for link in new)
    are_rows = moved > 1 or (counts_from(1, earlier) and counts_from(1, later))

    def real(ids: list[str]) -> set[str]:
        return {text for text in ids if not text.isdigit()} if are_rows or counts_from(0, ids) else set(ids)

    return real(earlier), real(later)


def _match_parallel(links: list[Link], candidates: list[Link], may_be: Callable[[Link, Link], bool]) -> None:
    """Takes those that it matches out of `candidates`."""
    if len(links) == len(candidates) == 1:
        if may_be(links[0], candidates[0]):
            links[0].match = candidates.pop()
        return
    distance = {
        (link, old): _distance(link, old) for link in links for old in candidates if may_be(link, old)
    }

    def preference(pair: tuple[Link, Link]) -> tuple[Any, ...]:
        link, old = pair
        return distance[pair], old.key is None, old.origin is None, old.id != link.id

    rivals = list(candidates)
    for link, old in sorted(distance, key=preference):
        if link.match is None and old in candidates:
            link.match = old
            candidates.remove(old)
            twins = sum(distance.get((link, rival)) == 0 for rival in rivals)
            link.is_guess = distance[link, old] > 0 or twins > 1


def _distance(link: Link, old: Link) -> int:
    """In how many columns the new row differs from the old one."""
    before = old.properties if old.origin is None else old.origin
    names = {*link.properties, *(old.origin or ())}.difference(_NO_CONTENT)
    return sum(link.properties.get(name) != before.get(name) for name in names)
