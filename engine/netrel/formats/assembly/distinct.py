"""Which records are links in their own right, by the rule for repeated links."""

from collections.abc import Sequence

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.formats.assembly.repeats import Repeats
from netrel.formats.columns.device_columns import united
from netrel.formats.columns.meanings import FAILURE_DATA
from netrel.formats.draft import Links
from netrel.network.properties import DEVICE_PROPERTIES, LINK_NUMBERS, Column
from netrel.options.reading import ReadingOptions

_DIVERSE = 0.1
"""The two directions of one route differ in length by less than this share."""


def distinct_links(
    links: Links, ends: Integers, columns: dict[str, Column], options: ReadingOptions, notices: list[str]
) -> Integers:
    """The records that are neither self-loops nor second listings. Fills blanks in `columns` from those."""
    is_loop = ends[:, 0] == ends[:, 1]
    if is_loop.any():
        notices.append(f"{links.origin}: self-loops left out: {links.where(np.flatnonzero(is_loop))}.")
    records = np.flatnonzero(~is_loop)
    repeats = Repeats(ends[records])
    if repeats.pair_count == len(records):
        return records

    rule = options.repeated_links
    arcs = np.broadcast_to(links.directed, len(links))[records]
    standing, reason = np.arange(len(records)), "as asked"
    if rule == "merge":
        standing = repeats.merged()
    elif rule == "fold":
        standing = repeats.folded(np.ones_like(arcs))
    elif rule == "auto" and not links.physical:
        routes = _routes(links, records)
        alike = repeats if routes is None else Repeats(ends[records], routes)
        if alike.lists_directions:
            standing = alike.folded(np.ones_like(arcs)) if arcs.any() else alike.halved()
            share = "every" if alike.two_way_count == alike.pair_count else "nearly every"
            reason = f"since {share} link is listed in both directions"
        else:
            standing, reason = alike.folded(arcs), "since the file is directed"
        if links.ids is not None and "lengthKm" in columns:
            standing = _with_diverse_apart(
                links.ids, np.asarray(columns["lengthKm"]), records, standing, arcs
            )
    is_kept = standing == np.arange(len(records))
    if dropped := np.count_nonzero(~is_kept):
        what = "repeated links merged" if rule == "merge" else "reverse listings folded"
        notices.append(f"{links.origin}: {what}, {reason}: {dropped:,}. --repeated-links keep counts them.")
        _reconcile(links, columns, records[standing[~is_kept]], records[~is_kept], notices)
        _keep_devices(links, columns, records[standing[~is_kept]], records[~is_kept], rule, notices)
    if parallel := np.count_nonzero(is_kept) - repeats.pair_count:
        advice = "--repeated-links merge counts each pair of nodes once"
        if not dropped and not links.physical and repeats.two_way_count:
            advice += ", and fold takes B–A for A–B listed again"
        notices.append(f"{links.origin}: parallel links kept: {parallel:,}. {advice}.")
    return np.compress(is_kept, records)


def _with_diverse_apart(
    ids: Sequence[str], lengths: Floats, records: Integers, standing: Integers, arcs: Flags
) -> Integers:
    """Two listings with ids of their own and clearly different lengths are two routes."""
    own, first = lengths[records], lengths[records[standing]]
    for listing in np.flatnonzero(~arcs & (np.abs(own - first) > _DIVERSE * np.maximum(own, first))).tolist():
        if ids[records[listing]] != ids[records[standing[listing]]]:
            standing[listing] = listing
    return standing


def _routes(links: Links, records: Integers) -> Integers | None:
    """A number that records share only if they take the same way, in either direction."""
    if links.shapes is None and links.routes is None:
        return None
    numbers: dict[tuple[str, bytes], int] = {}
    found = []
    for record in records.tolist():
        bends = links.shapes[record][1:-1].round(6) + 0.0 if links.shapes else np.empty(0)
        key = links.routes[record] if links.routes else "", min(bends.tobytes(), bends[::-1].tobytes())
        found.append(numbers.setdefault(key, len(numbers)))
    return np.array(found, dtype=np.int64)


def _keep_devices(
    links: Links, columns: dict[str, Column], kept: Integers, dropped: Integers, rule: str, notices: list[str]
) -> None:
    """A link has the devices of all its listings."""
    for name in columns.keys() & DEVICE_PROPERTIES:
        columns[name] = values = list(columns[name])
        for first, other in zip(kept.tolist(), dropped.tolist(), strict=True):
            values[first] = united(values[first], values[other])
    if "normallyOpen" in columns:
        is_tie = np.array(columns["normallyOpen"], dtype=np.bool_)
        differing = dropped[is_tie[kept] != is_tie[dropped]]
        # Parallel circuits carry supply if one of them does. One circuit is open if either listing says so.
        (np.logical_and if rule == "merge" else np.logical_or).at(is_tie, kept, is_tie[dropped])
        columns["normallyOpen"] = is_tie.tolist()
        if differing.size:
            notices.append(
                f"{links.origin}: listings that differ on whether a link is normally open, which is taken "
                f"as {'closed' if rule == 'merge' else 'open'}: {links.where(differing)}."
            )


def _reconcile(
    links: Links, columns: dict[str, Column], kept: Integers, dropped: Integers, notices: list[str]
) -> None:
    """A link takes from its second listing what its first leaves blank."""
    for name in LINK_NUMBERS:
        if name in columns:
            values = np.asarray(columns[name])
            blank = np.isnan(values[kept]) & ~np.isnan(values[dropped])
            values[kept[blank]] = values[dropped[blank]]
            differing = dropped[(values[kept] != values[dropped]) & ~np.isnan(values[dropped])]
            if name in (*FAILURE_DATA, "switchingHours") and differing.size:
                notices.append(
                    f"{links.origin}: listings whose {name} differs from the first, which is used: "
                    f"{links.where(differing)}."
                )
