"""What an attached network's definition leaves out that its planner may not have meant it to."""

from collections.abc import Iterator

from netrel.options.filters import Filter
from netrel.wording import counted
from netrel_schema.database.connection import Run, quoted
from netrel_schema.database.values import plain
from netrel_schema.networks.scope import Scope


def omissions(run: Run, scope: Scope) -> list[str]:
    return [*_incomparable(run, scope), *(_odd_link_nodes(run, scope) if scope.link_labels else ())]


def _incomparable(run: Run, scope: Scope) -> Iterator[str]:
    unfiltered = scope.model_copy(update={"node_filters": ()})
    groups: list[tuple[str, str, tuple[Filter, ...]]] = [
        ("node", f"MATCH (e) WHERE {unfiltered.node_condition('e')}", scope.node_filters),
        ("node", f"MATCH (e) WHERE {scope.node_condition('e')}", scope.source_filters),
        ("link", scope.link_match("e"), scope.link_filters),
    ]
    for noun, match, test in ((noun, match, test) for noun, match, tests in groups for test in tests):
        value = f"e.{quoted(test.property)}"
        wanted = list(test.value) if isinstance(test.value, tuple) else [test.value]
        # Cypher has no order between values of different kinds.
        count, example = run(
            f"{match} AND {value} IS NOT NULL AND all(one IN $wanted WHERE ({value} <= one) IS NULL) "
            f"RETURN count(e), min({value})",
            wanted=wanted,
            **scope.parameters(),
        )[0]
        if count and wanted:
            yield (
                f"The filter on {test.property!r} cannot compare {test.value!r} with the values of "
                f"{counted(count, noun)}, such as {plain(example)!r}, which are of another type. "
                f"They {'pass' if test.operator == '<>' else 'fail'} it."
            )


def _odd_link_nodes(run: Run, scope: Scope) -> Iterator[str]:
    unfiltered = scope.model_copy(update={"node_filters": ()})
    count, example = run(
        f"""
        MATCH (e:{scope.link_node_labels}) WHERE {scope.link_condition("e")}
        AND COUNT {{ (e)-[:{scope.types}]-(b) WHERE {unfiltered.node_condition("b")} }} <> 2
        RETURN count(e), min(coalesce(toStringOrNull(e.{quoted(scope.link_id_property)}), elementId(e)))
        """,
        **scope.parameters(),
    )[0]
    if count:
        yield (
            f"Links left out because they do not have two ends: {count:,}, such as {example!r}. "
            "For what joins three or more nodes, attach its label with --node-label."
        )
    direct = run(
        f"MATCH (a)-[e:{scope.types}]->(b) WHERE {scope.node_condition('a')} AND {scope.node_condition('b')} "
        "RETURN count(e)",
        **scope.parameters(),
    )[0][0]
    if direct:
        yield f"Relationships straight between two nodes left out, since links are nodes here: {direct:,}."
