"""Which of today's relationships each one of a change is. Parallel ones have nothing sure to go by."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product

from netrel_schema.database.connection import Properties
from netrel_schema.networks.columns import POSITION
from netrel_schema.undo.change import Change, differences
from netrel_schema.undo.image import Image

_MARKS = ("id", POSITION)


def pair_relationships(change: Change, present: Image, nodes_now: Mapping[str, str]) -> dict[str, str]:
    """The keys that they have now. Those that are gone are left out."""
    groups: dict[tuple[str, str | None, str | None], tuple[list[str], list[str]]]
    groups = defaultdict(lambda: ([], []))
    for key, one in change.image.relationships.items():
        groups[one.type, nodes_now.get(one.start), nodes_now.get(one.end)][0].append(key)
    for key, one in present.relationships.items():
        groups[one.type, one.start, one.end][1].append(key)
    return dict(pair for old, now in groups.values() for pair in _paired(change, old, present, now))


def _paired(change: Change, old: list[str], present: Image, now: list[str]) -> Iterator[tuple[str, str]]:
    ranked = []
    for first, second in product(old, now):
        left, found = change.image.relationships[first].properties, present.relationships[second].properties
        # An import that was cut short has yet to write some of its values.
        former = left | {name: values[0] for name, values in change.written.get(first, {}).items()}
        is_marked, is_removed = _has_marks(left, found), first in change.removed
        if is_marked or not (is_removed or first in change.added):
            distance = len(differences(left, found))
            is_in_place = first == second and (is_marked or _has_marks(former, found))
            ranked.append((distance > 0, not is_in_place, not is_marked, is_removed, distance, first, second))
    free_old, free_now = set(old), set(now)
    for *_, first, second in sorted(ranked):
        if first in free_old and second in free_now:
            free_old.remove(first)
            free_now.remove(second)
            yield first, second


def _has_marks(old: Properties, now: Properties) -> bool:
    """Whether it has the old one's id or place in the file, or like the old one has neither."""
    if marks := [name for name in _MARKS if old.get(name) is not None]:
        return any(old[name] == now.get(name) for name in marks)
    return now.keys().isdisjoint(_MARKS)
