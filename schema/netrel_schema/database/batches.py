"""Cutting writes into transactions that fit Neo4j's heap, which goes by values written and not by rows."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.network.properties import Column
from netrel_schema.database.connection import BATCH_SIZE, Run

Statement = tuple[str, dict[str, Any]]
"""A query and its parameters."""

VALUES_PER_ELEMENT = 10
"""What a limit on the nodes and links of a transaction allows for each of them."""
BATCH_VALUES = 120_000
EACH_ROW = "UNWIND range(0, size($columns[0]) - 1) AS row"
"""For a query over `$columns`, which cost the driver and Neo4j less than rows do."""
_CHARACTERS_PER_VALUE = 100
_NULL_WEIGHT = 1 / 16


def weight(value: Any) -> int:
    """How many values this holds. A long text counts as several."""
    if isinstance(value, str | bytes):
        return 1 + len(value) // _CHARACTERS_PER_VALUE
    if isinstance(value, dict):
        value = value.values()
    elif not isinstance(value, list):
        return 1
    return sum([1 if type(item) in (float, int, bool) else weight(item) for item in value])


def in_batches(
    query: str, rows: Sequence[Any], weights: Sequence[int] | None = None, **parameters: Any
) -> Iterator[Statement]:
    """The query once for each batch of `$rows`. `weights` are for rows that only name what they delete."""
    start = total = 0
    for index, heavy in enumerate(map(weight, rows) if weights is None else weights):
        if index > start and (total + heavy > BATCH_VALUES or index - start == BATCH_SIZE):
            yield query, parameters | {"rows": rows[start:index]}
            start, total = index, 0
        total += heavy
    if rows:
        yield query, parameters | {"rows": rows[start:]}


def cell(column: int) -> str:
    """Its value in a query that begins with `EACH_ROW`."""
    return f"$columns[{column}][row]"


def match_by_id(node: str, label: str, identifier: str) -> str:
    """Finds a row's node in the network `$name`."""
    # While Neo4j's last sample of an index is empty, it would rather scan all of it for every row.
    hint = f"USING INDEX SEEK {node}:{label}(network, id)"
    return f"MATCH ({node}:{label} {{network: $name, id: {identifier}}}) {hint}"


def merge_by_id(node: str, label: str, identifier: str, write: str) -> str:
    """As MERGE, which takes no hint. No two rows may have one id."""
    made = f"CREATE ({node}:{label} {{network: $name, id: {identifier}}})"
    found = f"OPTIONAL {match_by_id(node, label, identifier)}"
    return f"{found} {write} WITH row WHERE {node} IS NULL {made} {write}"


def row_weights(columns: Sequence[Column]) -> Floats:
    weights = np.zeros(len(columns[0]))
    for column in columns:
        kinds = {float} if isinstance(column, np.ndarray) else set(map(type, column))
        if kinds <= {float, int, bool} or (kinds == {str} and max(map(len, column)) < _CHARACTERS_PER_VALUE):
            weights += 1
        else:
            weights += [_NULL_WEIGHT if value is None else weight(value) for value in column]
    return weights


def column_batches(columns: Sequence[list[Any]]) -> Iterator[tuple[slice, list[list[Any]]]]:
    """The rows of each batch, and its `$columns`."""
    totals, start = np.cumsum(row_weights(columns)), 0
    while start < len(totals):
        fitting = int(np.searchsorted(totals, (totals[start - 1] if start else 0) + BATCH_VALUES, "right"))
        rows = slice(start, min(max(fitting, start + 1), start + BATCH_SIZE))
        yield rows, [column[rows] for column in columns]
        start = rows.stop


def repeat_until_done(
    run: Run, match: str, action: str, limit: int = BATCH_SIZE, /, **parameters: Any
) -> None:
    """Act on what `match` finds as `e`, in batches. The action must keep it from being found again."""
    query = f"{match} WITH e LIMIT $limit {action} RETURN count(*)"
    while run(query, limit=limit, **parameters)[0][0] == limit:
        pass
