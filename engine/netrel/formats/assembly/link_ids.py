"""Gives every link an id of its own."""

from collections import Counter
from pathlib import PurePath

import numpy as np

from netrel.arrays import Flags
from netrel.formats.assembly.grouping import hashes_of
from netrel.formats.assembly.sharing import KeptRecords
from netrel.formats.quoting import some
from netrel.network.properties import take


def _numbered_parts(ids: list[str], is_part: Flags) -> list[str]:
    """The parts of line L1 are L1:1, L1:2 and so on."""
    counts: Counter[str] = Counter()
    for link in np.flatnonzero(is_part).tolist():
        if identifier := ids[link]:
            counts[identifier] += 1
            ids[link] = f"{identifier}:{counts[identifier]}"
    return ids


def unique_link_ids(tables: KeptRecords, notices: list[str]) -> list[str]:
    """The file's ids where it has them, else the link's position; made unique where they are not."""
    ids: list[str] = []
    for links, kept in tables:
        numbers = range(len(ids), len(ids) + len(kept))
        if links.ids is None:
            own = list(map(str, numbers))
        else:
            own = take(links.ids, kept)
            if links.shares is not None:
                own = _numbered_parts(own, links.shares[kept] < 1)
            if "" in own:
                own = [identifier or str(number) for identifier, number in zip(own, numbers, strict=True)]
        if ids and not set(own).isdisjoint(ids):
            prefix = PurePath(links.origin).stem
            notices.append(
                f"{links.origin}: its link ids are also used before it, so they start '{prefix}:'."
            )
            own = [f"{prefix}:{identifier}" for identifier in own]
        ids += own
    if all(links.ids is None for links, _ in tables) or np.diff(np.sort(hashes_of(ids))).all():
        return ids
    if len(taken := set(ids)) == len(ids):
        return ids
    uses: dict[str, int] = {}
    for link, identifier in enumerate(ids):
        uses[identifier] = uses.get(identifier, 0) + 1
        if uses[identifier] > 1:
            while f"{identifier}#{uses[identifier]}" in taken:
                uses[identifier] += 1
            ids[link] = f"{identifier}#{uses[identifier]}"
    repeated = some((identifier for identifier, count in uses.items() if count > 1), 3)
    notices.append(f"Link ids used more than once get #2, #3 and so on: {repeated}.")
    return ids
