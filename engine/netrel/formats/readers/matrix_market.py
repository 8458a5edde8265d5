"""Matrix Market: a square matrix whose entries off the diagonal are links."""

import re

import numpy as np

from netrel.errors import InputError
from netrel.formats import limits
from netrel.formats.columns.numerals import is_count, plain_numbers
from netrel.formats.draft import Draft, Links, Nodes
from netrel.formats.quoting import quoted
from netrel.formats.source import Source
from netrel.options.reading import ReadingOptions

_BANNER = re.compile(r"(?im)^[ \t]*%+[ \t]*MatrixMarket\b(.*)")
Row = tuple[str, ...]


def matches(source: Source) -> bool:
    return _BANNER.search(source.head, 0, 1000) is not None


def parse(source: Source, options: ReadingOptions) -> Draft:
    banner = _BANNER.search(source.text, 0, 2000)
    traits = banner[1].lower().split() if banner else []
    places, rows = [], []
    for place, line in enumerate(source.text.split("\n"), 1):
        if (row := tuple(line.split())) and row[0][0] not in "%#":
            places.append(place)
            rows.append(row)
    if not rows:
        raise InputError(f"{source.name} holds no matrix.")
    draft = Draft(declares_nodes=True)
    if "array" in traits:
        size = _size(source, places[0], rows[0])
        places, rows = _dense_entries(source, size, places[1:], rows[1:], traits)
    elif _is_size_line(source, places[0], rows, "pattern" in traits):
        size = _size(source, places[0], rows[0])
        places, rows = places[1:], rows[1:]
    else:
        size = None
        draft.notices.append(f"{source.name} has no size line, so its nodes are those that its entries name.")

    for place, row in zip(places, rows, strict=True):
        if len(row) < 2 or not (is_count(row[0]) and is_count(row[1])):
            raise source.error(place, f"expected a row and a column number, not {quoted(' '.join(row))}.")
    sources, targets = ([str(int(row[side])) for row in rows] for side in (0, 1))
    links = Links(origin=source.name, places=places, sources=sources, targets=targets, untyped=True)
    links.directed = "general" in traits
    if any(len(row) > 2 for row in rows):
        links.columns["weight"] = [row[2] if len(row) > 2 else "" for row in rows]
    draft.links.append(links)
    if size is None:
        draft.declares_nodes = False
    else:
        ids = list(map(str, range(1, size + 1)))
        draft.nodes.append(Nodes(origin=source.name, places=range(1, size + 1), place_word="row", ids=ids))
    return draft


def _is_size_line(source: Source, line: int, rows: list[Row], is_pattern: bool) -> bool:
    first = rows[0]
    if len(first) != 3 or not all(map(is_count, first)):
        return False
    if first[0] != first[1] and int(first[2]) != len(rows) - 1 and not is_pattern:
        return False
    if int(first[2]) != len(rows) - 1:
        raise source.error(
            line,
            f"the size line promises {int(first[2]):,} entries, but {len(rows) - 1:,} follow. "
            "Get the whole file, or correct the line.",
        )
    return True


def _size(source: Source, line: int, row: Row) -> int:
    if len(row) < 2 or not is_count(row[0]) or row[0] != row[1]:
        raise source.error(line, f"the matrix is {' by '.join(row[:2])}, but a network's is square.")
    limits.check_node_count(source.at(line), int(row[0]))
    return int(row[0])


def _dense_entries(
    source: Source, size: int, places: list[int], rows: list[Row], traits: list[str]
) -> tuple[list[int], list[Row]]:
    """The array form lists every value column by column: of a symmetric matrix, only the lower triangle."""
    is_whole, is_skew = "general" in traits, "skew-symmetric" in traits
    expected = size * size if is_whole else size * (size - 1 if is_skew else size + 1) // 2
    values = plain_numbers([row[0] for row in rows])
    if values is None or len(values) != expected:
        raise InputError(f"{source.name}: expected {expected:,} numbers, one a line, after the size line.")
    across, down = np.divmod(np.arange(expected), size) if is_whole else np.triu_indices(size, int(is_skew))
    filled = np.flatnonzero(values).tolist()
    entries: list[Row] = [(str(down[at] + 1), str(across[at] + 1), rows[at][0]) for at in filled]
    return [places[at] for at in filled], entries
