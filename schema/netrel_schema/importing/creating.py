"""The statements of an import that has nothing to compare with. They take the file's columns as they are."""

from collections.abc import Iterator

import numpy as np

from netrel.network.properties import plain_values
from netrel_schema.database.batches import EACH_ROW, Statement, cell, column_batches, match_by_id, row_weights
from netrel_schema.database.connection import Properties, quoted

# Each node is looked up once for a batch, however many of its links the batch has.
_ENDS = f"WITH [id IN $ids | head(COLLECT {{ {match_by_id('n', 'NetworkNode', 'id')} RETURN n }})] AS ends"


def creation_weight(journal: Properties) -> int:
    tables = (row_weights(list(journal[table].values())) for table in ("nodes", "links"))
    return int(sum(weights.sum() for weights in tables) + journal["ends"].size)


def creation_statements(name: str, journal: Properties) -> Iterator[Statement]:
    nodes, links = journal["nodes"], journal["links"]
    query = f"{EACH_ROW} CREATE (:NetworkNode {{network: $name, {_assignments(nodes)}}})"
    for _, columns in column_batches(_values(nodes)):
        yield query, {"name": name, "columns": columns}
    query = f"""{_ENDS} {EACH_ROW}
        WITH row, ends[$starts[row]] AS a, ends[$targets[row]] AS b WHERE a IS NOT NULL AND b IS NOT NULL
        CREATE (a)-[:LINK {{{_assignments(links)}}}]->(b)"""
    for rows, columns in column_batches(_values(links)):
        used, ends = np.unique(journal["ends"][rows], return_inverse=True)
        starts, targets = ends.reshape(-1, 2).T.tolist()
        ids = [nodes["id"][node] for node in used.tolist()]
        yield query, {"name": name, "columns": columns, "ids": ids, "starts": starts, "targets": targets}


def _assignments(table: Properties) -> str:
    return ", ".join(f"{quoted(name)}: {cell(at)}" for at, name in enumerate(table))


def _values(table: Properties) -> list[list[object]]:
    """NaN stands for a value that is not given, in a list as in an array."""
    return [
        plain_values(column)
        if isinstance(column, np.ndarray)
        else [value if value == value else None for value in column]
        for column in table.values()
    ]
