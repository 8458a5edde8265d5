"""Cutting writes into transactions that fit Neo4j's heap, which goes by values written and not by rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from netrel_schema.database.connection import BATCH_SIZE

Statement = tuple[str, dict[str, Any]]
"""A query and its parameters."""

VALUES_PER_ELEMENT = 10
"""What a limit on the nodes and links of a transaction allows for each of them."""
BATCH_VALUES = 120_000
_CHARACTERS_PER_VALUE = 100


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
