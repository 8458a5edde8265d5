"""Tables whose first row names no column that we know: edge lists and adjacency matrices."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.numerals import plain_numbers, scalar
from netrel.formats.draft import Draft, Links, Listing, Records
from netrel.formats.ledger import UnknownColumnsError
from netrel.formats.quoting import quoted, some
from netrel.formats.tables.header import Row, is_comment
from netrel.options.reading import ReadingOptions

_NAME_THE_ENDS = "Name the columns that hold a link's ends: --columns source=NAME,target=NAME."
_ARROWS = ("-", "--", "->", "<->")
# KONECT and SNAP say so in a comment.
_SAYS_DIRECTED = re.compile(r"(?i)^[%#]\s*(asym|directed)\b")


def without_known_names(blank: Records, rows: Iterable[Row], options: ReadingOptions) -> Draft:
    places: list[int] = []
    # Tuples of text, which unlike lists the garbage collector stops tracking.
    body: list[tuple[str, ...]] = []
    directed = False
    for place, cells in rows:
        row = tuple(map(str.strip, cells))
        if row and is_comment(row):
            directed |= bool(_SAYS_DIRECTED.match(" ".join(row)))
        elif any(row):
            places.append(place)
            body.append(row)
    if not body:
        raise InputError(f"{blank.origin} holds only comments.")
    records = replace(blank, places=places, untyped=True)
    if all(row[2:] and row[1] in _ARROWS for row in body):
        body = [(row[0], *row[2:]) for row in body]
    if matrix := _adjacency_matrix(records, body):
        return matrix

    draft = Draft()
    skipped = _leading_rows(records, body, options)
    if skipped:
        draft.notices.append(
            f"{records.at(skipped - 1)}: {quoted(' '.join(body[skipped - 1]))} is taken for a heading, and "
            "the first two columns for a link's ends. --no-header makes it a link."
        )
    heading = body[skipped - 1] if skipped else ()
    body, records = body[skipped:], replace(records, places=places[skipped:])
    if not body:
        raise InputError(f"{blank.origin} has a heading but no links.")
    _check_shape(records, body, options)
    width = max(map(len, body))
    limits.check_table(blank.origin, len(body), width)
    columns: list[Any] = [[row[index] if index < len(row) else "" for row in body] for index in range(width)]
    names = [f"column{index + 1}" for index in range(width)]
    if len(set(heading)) == width and all(heading):
        names = list(heading)
    elif width > 2:
        draft.notices.append(
            f"{blank.origin} has no column names, so only the first two columns are used. To use another, "
            "name it, as in --columns availability=column3."
        )
    records.columns = dict(zip(names, columns, strict=True))
    records.all_names = frozenset(names)
    ends = [options.columns.get(role, names[index]) for index, role in enumerate(("source", "target"))]
    if len(set(ends) & set(names)) < 2:
        raise InputError(f"{blank.origin} has the columns {some(names, 12)}. {_NAME_THE_ENDS}")
    sources, targets = (list(records.columns.pop(end)) for end in ends)
    draft.links.append(Links(sources=sources, targets=targets, directed=directed, **records.common_fields()))
    return draft


def _is_number(cell: str) -> bool:
    return not isinstance(scalar(cell), str)


def _leading_rows(records: Records, body: list[tuple[str, ...]], options: ReadingOptions) -> int:
    """How many rows come before the first link."""
    if options.header is not None:
        return int(options.header)
    start = next((index for index, row in enumerate(body[:20]) if _starts_with_numbers(row)), None)
    if start and all(map(_starts_with_numbers, body[start:])) and len(body) - start > start:
        later = {cell for row in body[start:] for cell in row[:2]}
        if later.isdisjoint(cell for row in body[:start] for cell in row[:2] if row[1:]):
            if len(body[start - 1]) > 2 and len(body[start - 1]) == len(body[start]):
                raise _unknown_names(records, start - 1, body)
            return start
    first = body[0]
    if len(body) == 1 or len(first) < 2:
        return 0
    for index in range(2, len(first)):
        below = [row[index] for row in body[1:100] if row[index:] and row[index]]
        if first[index][:1].isalpha() and below and all(map(_is_number, below)):
            raise _unknown_names(records, 0, body)
    if _starts_with_numbers(first):
        # Some files open with their counts of nodes and links.
        counts_links = first[1] == str(len(body) - 1) and len(first) == 2
        return int(counts_links and not any(first[1] in row[:2] for row in body[1:]) and len(body) > 4)
    if any(cell in first[:2] for row in body[1:] for cell in row[:2]):
        return 0
    if len({re.sub(r"\d+", "0", cell) if len(cell) > 1 else "" for row in body[:2] for cell in row[:2]}) == 1:
        return 0  # Ids of one pattern, such as n1 and n2, or A and B.
    raise _unknown_names(records, 0, body)


def _starts_with_numbers(row: tuple[str, ...]) -> bool:
    return len(row) > 1 and row[0].isdigit() and row[1].isdigit()


def _unknown_names(records: Records, index: int, body: list[tuple[str, ...]]) -> InputError:
    names, examples = body[index : index + 2]
    return UnknownColumnsError(
        f"{records.at(index)}: cannot tell a link's ends among {some(names, 12)}. If these are column names, "
        "say --columns source=NAME,target=NAME (or nodeId=NAME for nodes). "
        "If they are a link, say --no-header.",
        {records.origin: dict.fromkeys(names, "") | dict(zip(names, examples, strict=False))},
    )


def _check_shape(records: Records, body: list[tuple[str, ...]], options: ReadingOptions) -> None:
    widths = Counter(map(len, body))
    if 1 in widths:
        index = list(map(len, body)).index(1)
        raise records.error(
            index, f"{quoted(body[index][0])} is not a link, which needs two nodes. Is this a network file?"
        )
    usual = widths.most_common(1)[0][0]
    for index, row in enumerate(body if len(widths) > 1 else ()):
        # A weight may be left out. Anything more uneven is a name with spaces, or an adjacency list.
        if len(row) != usual and not (max(widths) == 3 and all(map(_is_number, row[2:]))):
            raise records.error(
                index,
                f"{len(row)} values where most rows have {usual}. Give one link a row, and put quotes around "
                "names that hold spaces.",
            )
    if min(widths) > 2 and len(body) > 2 and "source" not in options.columns:
        first, second, third = ({row[index] for row in body} for index in range(3))
        if first.isdisjoint(second) and not second.isdisjoint(third) and len(first) in (1, len(body)):
            raise records.error(
                0,
                "the first column does not seem to hold nodes. Say --columns source=column2,target=column3.",
            )


def _adjacency_matrix(records: Records, body: list[tuple[str, ...]]) -> Draft | None:
    """A square of numbers, either with the nodes named along both sides or with zeros on its diagonal."""
    size = len(body)
    if size < 3 or any(len(row) != size for row in body):
        return None
    labelled = body[0][1:] == tuple(row[0] for row in body[1:]) and not _is_number(body[0][0])
    grid = [row[1:] for row in body[1:]] if labelled else body
    values = plain_numbers([cell for row in grid for cell in row])
    if values is None:
        return None
    matrix = np.nan_to_num(values).reshape(len(grid), -1)
    if not labelled and matrix.diagonal().any() and not (size > 3 and np.isin(matrix, (0, 1)).all()):
        return None
    ids = body[0][1:] if labelled else [str(node) for node in range(size)]
    places = records.places[size - len(grid) :]
    nodes, links = Listing(records.origin, records.place_word), Listing(records.origin, records.place_word)
    for place, identifier in zip(places, ids, strict=True):
        nodes.add_node(place, identifier, {})
    for row, column in np.argwhere(matrix).tolist():
        links.add_link(places[row], ids[row], ids[column], {"weight": float(matrix[row, column])})
    notice = f"{records.origin} is read as an adjacency matrix: each entry that is not 0 is a link."
    return Draft([nodes.nodes()], [links.links(directed=True)], [notice])
