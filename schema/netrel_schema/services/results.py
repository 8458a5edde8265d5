"""Writing each service's results onto its node."""

from contextlib import suppress

from netrel.errors import InputError
from netrel.results.elements import ResultTable
from netrel_schema.database.batches import Statement, in_batches, merge_by_id, repeat_until_done
from netrel_schema.database.connection import Properties, Run, quoted
from netrel_schema.database.values import prefixed, storable_column
from netrel_schema.services.reading import RESULTS, SERVICE, StoredServices, result_properties


def service_statements(
    stored: Properties, services: StoredServices, results: ResultTable, revision: int, is_all_pairs: bool
) -> list[Statement]:
    """A pair of all-pairs gets its node here. Any other service that has just been deleted stays so."""
    if not len(results):
        return []
    key_of: dict[str, str] = {}
    with suppress(InputError):  # Two have just been given one id, which the next analysis reports.
        key_of = dict(zip(services.ids, services.keys, strict=True))
    assignments = ", ".join(
        f"{quoted(prefixed(stored['prefix'], name))}: row[{at}]" for at, name in enumerate(RESULTS, 1)
    )
    write = f"SET s += {{{assignments}, {quoted(prefixed(stored['prefix'], 'revision'))}: $revision}}"
    columns = (storable_column(results.columns[name]) for name in ("id", *RESULTS))
    rows = list(map(list, zip(*columns, strict=True)))
    own = [[key_of[row[0]], *row[1:]] for row in rows if row[0] in key_of]
    pairs = [row for row in rows if row[0] not in key_of] if is_all_pairs else []
    found = (
        f"MATCH (s) WHERE elementId(s) = row[0] WITH s, row SKIP 0 WHERE s:{SERVICE} AND s.network = $name"
    )
    return [
        statement
        for query, batch in ((f"{found} {write}", own), (merge_by_id("s", SERVICE, "row[0]", write), pairs))
        for statement in in_batches(
            f"UNWIND $rows AS row {query}", batch, name=stored["name"], revision=revision
        )
    ]


def clear_service_results(run: Run, stored: Properties, keep_revision: int | None) -> None:
    """A node that then holds nothing but its network and its id goes too."""
    revision, results = quoted(prefixed(stored["prefix"], "revision")), result_properties(stored["prefix"])
    match = f"MATCH (e:{SERVICE} {{network: $name}}) WHERE e.{revision} <> coalesce($keep, -1)"
    action = """SET e += $nothing
        WITH e, size(keys(e)) <= 2 AND NOT EXISTS { (e)--() } AS isBare
        FOREACH (_ IN CASE WHEN isBare THEN [1] ELSE [] END | DELETE e)"""
    nothing = dict.fromkeys(results)
    repeat_until_done(run, match, action, name=stored["name"], keep=keep_revision, nothing=nothing)
