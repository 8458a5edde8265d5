"""A network's elements and results moved with the driver alone, in the fastest way that we have found."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from neo4j import Driver

from netrel import Analysis, Network
from netrel.results.elements import IDENTITY_FIELDS
from netrel_schema.database.connection import BATCH_SIZE
from netrel_schema.database.values import prefixed

_EACH = "UNWIND range(0, size($c[0]) - 1) AS i"


class BareDriver:
    """Columns go both ways, and elements are found by Neo4j's own numbers. Nothing is checked or locked."""

    def __init__(self, driver: Driver, name: str, network: Network, analysis: Analysis) -> None:
        self._driver, self._name, self._network, self._analysis = driver, name, network, analysis
        self._numbers: dict[str, list[int]] = {}

    def create(self) -> None:
        network, numbers = self._network, []
        for batch in _batches([network.node_ids, np.arange(network.node_count)]):
            numbers += self._run(
                f"{_EACH} CREATE (n:NetworkNode {{network: $name, id: $c[0][i], netrelPosition: $c[1][i]}}) "
                "RETURN collect(id(n))",
                c=batch,
            )[0][0]
        ends = np.array(numbers)[network.link_ends].T
        for batch in _batches([*ends, network.link_ids, np.arange(network.link_count)]):
            self._run(
                f"{_EACH} MATCH (a) WHERE id(a) = $c[0][i] MATCH (b) WHERE id(b) = $c[1][i] "
                "CREATE (a)-[:LINK {id: $c[2][i], netrelPosition: $c[3][i]}]->(b)",
                c=batch,
            )

    def read(self) -> None:
        """All in one record, which only a heap that is large for the network allows."""
        for table, match, ends in (
            ("nodes", "(e:NetworkNode {network: $name})", ""),
            ("links", "(a:NetworkNode {network: $name})-[e:LINK]->(b)", ", collect(id(a)), collect(id(b))"),
        ):
            query = f"MATCH {match} RETURN collect(id(e)), collect(e.netrelPosition), collect(e.id){ends}"
            numbers, positions, *_ = self._run(query)[0]
            self._numbers[table] = np.array(numbers)[np.argsort(positions)]

    def write(self) -> None:
        for table, pattern in (("nodes", "(e)"), ("links", "()-[e]->()")):
            given = {
                prefixed("netrel", name): column
                for name, column in getattr(self._analysis, table).columns.items()
                if name not in IDENTITY_FIELDS and not np.isnan(column).all()
            }
            values = ", ".join(f"e.{name} = $c[{at}][i]" for at, name in enumerate(given, 1))
            query = f"{_EACH} MATCH {pattern} WHERE id(e) = $c[0][i] SET {values}, e.netrelRevision = 1"
            for batch in _batches([self._numbers[table], *given.values()]):
                self._run(query, c=batch)

    def _run(self, query: str, **parameters: Any) -> list[Any]:
        return self._driver.execute_query(query, parameters, name=self._name).records


def _batches(columns: list[Any]) -> Iterator[list[list[Any]]]:
    for start in range(0, len(columns[0]), BATCH_SIZE):
        parts = (column[start : start + BATCH_SIZE] for column in columns)
        yield [part.tolist() if isinstance(part, np.ndarray) else list(part) for part in parts]
