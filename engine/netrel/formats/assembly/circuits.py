"""Makes a record that counts several circuits that many parallel links."""

import numpy as np

from netrel.arrays import Integers
from netrel.formats import limits
from netrel.formats.columns.names import find
from netrel.formats.draft import Links
from netrel.formats.quoting import quoted
from netrel.network.properties import plain_values
from netrel.numerals import number
from netrel.options.reading import ReadingOptions

_MOST = 100


def circuit_counts(links: Links, options: ReadingOptions, notices: list[str]) -> Integers | None:
    """For the column that --columns circuits names, which is then renamed as the file's own."""
    if (column := find(options.columns.get("circuits"), links.columns)) is None:
        return None
    counts = np.ones(len(links), dtype=np.int64)
    for record, cell in enumerate(plain_values(links.columns[column])):
        try:
            count = number(cell, options.decimal_mark)
        except (ValueError, ArithmeticError):
            count = -1
        if count == count and count not in range(1, _MOST + 1):
            raise links.error(
                record, f"{quoted(column)} is {quoted(cell)}. Give a whole number from 1 to {_MOST}."
            )
        counts[record] = count if count == count else 1
    limits.check_table(links.origin, int(counts.sum()), len(links.columns))
    links.columns[f"file_{column}"] = links.columns.pop(column)
    notices.append(
        f"{links.origin}: parallel links added for {quoted(column)}, as asked: {(counts - 1).sum():,}."
    )
    return counts
