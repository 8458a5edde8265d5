"""The services as read from Neo4j. One without any input only holds the results of a pair of all-pairs."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel.options.services import Service
from netrel.results.services import ServiceResult
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.values import plain, prefixed

SERVICE = "NetrelService"
INPUTS = ("source", "target", "traffic", "protection", "targetAvailability", "route", "backupRoute")
RESULTS = tuple(str(field.alias) for field in ServiceResult.model_fields.values() if field.alias != "id")
GIVEN = "netrelGiven"
"""The inputs as the table gave them. Whatever differs from that was set by hand."""
_ORIGIN = "In Neo4j"


def service_label(row: Properties) -> str:
    return f"{row.get('source')}–{row.get('target')}" if row.get("id") is None else str(row["id"])


def has_inputs(node: str) -> str:
    return f"coalesce({', '.join(f'{node}.{name}' for name in INPUTS)}) IS NOT NULL"


def result_properties(prefix: str) -> list[str]:
    return [prefixed(prefix, name) for name in (*RESULTS, "revision")]


@dataclass(frozen=True, eq=False)
class StoredServices:
    keys: tuple[str, ...] = ()
    """Neo4j's element ids."""
    rows: tuple[Properties, ...] = ()
    """The id and the inputs that each has. Nothing is validated yet."""

    @cached_property
    def ids(self) -> list[str]:
        from netrel.problem.services import service_ids

        return service_ids(
            [
                Service.model_construct(
                    id=None if "id" not in row else str(row["id"]),
                    source=row.get("source", "?"),
                    target=row.get("target", "?"),
                    origin=_ORIGIN,
                )
                for row in self.rows
            ]
        )

    def added_to(self, options: Options, network: Network) -> Options:
        """Beside all-pairs, one that has a pair's id sets that pair's inputs, and any other is added."""
        if not self.rows:
            return options
        from netrel.problem.services import node_labels

        rows: dict[str, Properties] = {}
        if options.services == "all-pairs":
            for (source, one), (target, other) in combinations(node_labels(network).items(), 2):
                rows[f"{one}–{other}"] = {"source": source, "target": target}
        for identifier, row in zip(self.ids, self.rows, strict=True):
            rows[identifier] = rows.get(identifier, {}) | row
        services = []
        for identifier, row in rows.items():
            try:
                services.append(Service.of(**row | {"id": identifier, "origin": _ORIGIN}))
            except InputError as error:
                raise InputError(f"{_ORIGIN}, service {identifier!r}: {error}") from None
        return options.model_copy(update={"services": tuple(services)})


def read_services(run: Run, name: str) -> StoredServices:
    """In the order of their table, followed by those that were added since."""
    fields = ", ".join(f"s.{field}" for field in ("id", *INPUTS))
    found = run(
        f"MATCH (s:{SERVICE} {{network: $name}}) WHERE {has_inputs('s')} "
        f"RETURN elementId(s), [{fields}] AS inputs ORDER BY s.netrelPosition, inputs, elementId(s)",
        name=name,
    )
    rows = (
        {field: value for field, value in zip(("id", *INPUTS), plain(row), strict=True) if value is not None}
        for _, row in found
    )
    return StoredServices(tuple(key for key, _ in found), tuple(rows))
