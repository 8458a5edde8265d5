"""A planner's own table of the links that could be built."""

import logging
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from netrel.errors import InputError
from netrel.network import rows_of
from netrel.options import Options
from netrel.options.plan import Candidate
from netrel.problem.availability import complement, own_link_unavailability

logger = logging.getLogger("netrel")


def read_candidates(path: str | os.PathLike[str], **reading_options: Any) -> tuple[Candidate, ...]:
    """The value of the `candidates` option, from a table of links as `netrel.read` understands it.

    The cost is in the column named cost, or else the only one whose name holds "cost" or "price".
    """
    from netrel.formats.reading import read

    # Links that are yet to be built may well be marked as proposed, or listed twice at two prices.
    table = read(path, **{"repeated_links": "keep", "include_out_of_service": True} | reading_options)
    if not table.link_count:
        raise InputError(f"{path} lists no links. Give it a row for each, with columns source and target.")
    for notice in table.notices:
        logger.warning("%s: %s", path, notice)
    names = [name for name in table.link_properties if name.lower() == "cost"]
    names = names or [
        name for name in table.link_properties if "cost" in name.lower() or "price" in name.lower()
    ]
    if len(names) > 1 or any("km" in name.lower() or "per" in name.lower() for name in names):
        raise InputError(
            f"{path}: cannot take a link's cost from {', '.join(names)}. Add a column named cost."
        )

    columns = {
        "cost": table.link_properties[names[0]] if names else [None] * table.link_count,
        "availability": complement(own_link_unavailability(table, Options())),
        "lengthKm": table.link_numbers("lengthKm"),
    }
    candidates = []
    for ends, row in zip(table.link_ends, rows_of(columns, table.link_count), strict=True):
        source, target = (str(table.node_ids[end]) for end in ends)
        try:
            candidates.append(Candidate.of(source=source, target=target, **row))
        except InputError as error:
            raise InputError(f"{path}, candidate {source} – {target}: {error}") from None
    return tuple(candidates)


def expand_candidates(items: Iterable[str]) -> list[str | Candidate]:
    """What was typed after --candidates, with each file replaced by its rows."""
    return [
        candidate
        for item in items
        for candidate in (read_candidates(item) if ":" not in item or Path(item).is_file() else [item])
    ]
