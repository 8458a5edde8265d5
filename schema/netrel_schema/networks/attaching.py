"""Defining a network over nodes and relationships that are already in Neo4j."""

import re

from netrel.errors import InputError
from netrel.options import Options
from netrel_schema.database.connection import Database, Run, quoted
from netrel_schema.database.values import prefixed
from netrel_schema.jobs.state import Ticket
from netrel_schema.networks import catalog
from netrel_schema.networks.configuring import store_settings
from netrel_schema.networks.scope import Scope
from netrel_schema.results.publishing import clear_recommendations, clear_results
from netrel_schema.undo import log
from netrel_schema.undo.change import Change


def attach_network(
    database: Database, name: str, scope: Scope, typed: Options, prefix: str | None
) -> Ticket | None:
    """Store or replace the definition, and queue its analysis."""
    if prefix is not None and not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", prefix):
        raise InputError(f"{prefix!r} cannot be a prefix. Give a letter, then letters, digits or _.")

    def attach(run: Run) -> Ticket | None:
        if scope.within is not None and catalog.find(run, scope.within)["kind"] != "imported":
            raise InputError(
                f"{scope.within!r} is attached itself. Attach its labels again, with more filters."
            )
        size = _checked_size(run, scope)
        job = catalog.lock_or_create(run, name, "attached")
        catalog.require_settled(job.properties)
        if not job["revision"]:
            log.record(job, "attach", "attached the graph", Change(), "creates")
        chosen = free_prefix(run, name, scope, prefix, job["prefix"])
        if job["scope"] and (job["prefix"], catalog.scope_of(job.properties).types) != (chosen, scope.types):
            clear_results(run, job.properties)
            clear_recommendations(run, name)
        before, options = dict(job.properties), catalog.options_of(job.properties, typed)
        is_large = catalog.is_large(size, options)
        catalog.revise(job, scope=scope.model_dump_json(), prefix=chosen, isLarge=is_large)
        store_settings(job, before | {"prefix": chosen}, options, typed)
        job.restart("attach")
        return job.ticket()

    return database.transaction(attach)


def _checked_size(run: Run, scope: Scope) -> int:
    """How many elements the scope holds. A mistyped name is refused here, not analysed as an empty set."""
    for call, wanted, noun in (
        ("db.labels()", (*scope.node_labels, *scope.link_labels), "label"),
        ("db.relationshipTypes()", scope.link_types, "relationship type"),
    ):
        present = [name for (name,) in run(f"CALL {call}")]
        if missing := [name for name in wanted if name not in present]:
            raise InputError(f"Nothing has the {noun} {missing[0]!r}. There are: {_listed(present)}.")

    nodes = f"MATCH (e) WHERE {scope.node_condition('e')}"
    node_names = [
        scope.id_property,
        *scope.node_properties.values(),
        *(test.property for test in scope.source_filters),
        *filter(None, [scope.location_property]),
    ]
    if not (node_count := _count_with(run, scope, "node", nodes, node_names)):
        raise InputError("No node passes the filters. Note that the number 220 is not the text '220'.")
    unfiltered = scope.link_match("e")
    is_linked = _count_with(run, scope, "link", unfiltered, [test.property for test in scope.link_filters])
    if not is_linked and not scope.node_filters and scope.within is None:
        what = " or ".join(scope.link_labels or scope.link_types)
        what += " node" if scope.link_labels else " relationship"
        raise InputError(
            f"No {what} joins two of these nodes. Check --link-type, and give --node-label for the nodes at "
            "both ends. If the links are nodes themselves, give their label with --link-label."
        )
    links = f"{unfiltered} AND {scope.link_condition('e')}"
    return node_count + _count_with(run, scope, "link", links, [*scope.link_properties.values()])


def _count_with(run: Run, scope: Scope, noun: str, match: str, names: list[str]) -> int:
    """How many elements `match` finds as `e`. If any, each of these properties must be on one of them."""
    counts = ", ".join(["count(e)", *(f"count(e.{quoted(name)})" for name in names)])
    total, *given = run(f"{match} RETURN [{counts}]", **scope.parameters())[0][0]
    if total and 0 in given:
        missing = names[given.index(0)]
        keys = run(
            f"{match} WITH e LIMIT 1000 UNWIND keys(e) AS key RETURN DISTINCT key", **scope.parameters()
        )
        is_id = (noun, missing) == ("node", scope.id_property)
        raise InputError(
            f"No {noun} of this network has the property {missing!r}. "
            f"They have: {_listed([key for (key,) in keys])}."
            + (" Name the one that tells them apart with --id-property." if is_id else "")
        )
    return int(total)


def _listed(names: list[str]) -> str:
    """Without netrel's own."""
    theirs = sorted(name for name in names if not name.lower().startswith(catalog.DEFAULT_PREFIX))
    return ", ".join(theirs[:30]) or "none"


def free_prefix(run: Run, name: str, scope: Scope, wanted: str | None, usual: str) -> str:
    """Without a wish, the usual prefix, or if that is taken, one made from the network's name."""
    first = wanted or usual
    if (clash := _clash(run, name, scope, first)) is None:
        return first
    own = catalog.DEFAULT_PREFIX + "".join(map(str.capitalize, re.findall(r"[A-Za-z0-9]+", name)))
    if wanted is None and _clash(run, name, scope, own) is None:
        return own
    raise InputError(f"The prefix {first!r} is taken: {clash}. Choose another with --prefix.")


def _clash(run: Run, name: str, scope: Scope, prefix: str) -> str | None:
    nodes = f"MATCH (a) WHERE {scope.node_condition('a')}"
    for other in catalog.definitions(run):
        if other["name"] == name or other["prefix"] != prefix:
            continue
        theirs = catalog.scope_of(other)
        if None not in (theirs.within, scope.within) and theirs.within != scope.within:
            continue
        shared = f"{nodes} AND {theirs.node_condition('a', 'other')} RETURN 1 LIMIT 1"
        if run(shared, **scope.parameters(), **theirs.parameters("other")):
            return f"the network {other['name']!r} uses it on some of the same nodes"
    for match in (f"{nodes} WITH a AS e", scope.link_match("e")):
        rows = run(
            f"{match} WITH e WHERE e.{quoted(prefixed(prefix, 'network'))} IS NULL "
            "UNWIND [key IN keys(e) WHERE key IN $written] AS key RETURN key LIMIT 1",
            written=sorted(catalog.written_properties(prefix)),
            **scope.parameters(),
        )
        if rows:
            return f"the graph has a property {rows[0][0]!r} of its own"
    return None
