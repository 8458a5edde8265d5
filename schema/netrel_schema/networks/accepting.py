"""Building the steps of a plan."""

from collections.abc import Sequence

from netrel.errors import InputError
from netrel.options.changes import Changes, NewLink
from netrel_schema.database.connection import Properties, Run
from netrel_schema.database.relinking import DELETE_RELATIONSHIP
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.editing import Edited, edit_network
from netrel_schema.results.kept_plan import KeptPlan, as_step, open_rows
from netrel_schema.results.reading import summary


class _AcceptedLink(NewLink):
    """Its further fields become properties of the link, like the others."""

    netrel_accepted_rank: int
    netrel_accepted_cost: float | None


def accept_recommendations(
    run: Run, name: str, ranks: Sequence[int] | None, debounce: float, analyzed_revision: int | None
) -> Edited:
    """No `ranks` stands for the whole plan, and otherwise the rest of it keeps its ranks.

    What a subgraph accepts goes into the network that it is part of.
    """
    scope = catalog.scope_of(catalog.find(run, name))
    if (owner := scope.within) is None:
        raise InputError(
            f"{name!r} is attached, and netrel changes no attached graph. Create the relationship in Cypher "
            "beside its RECOMMENDED_LINK, or add the node to its link's switchAt: it is noticed. "
            "To try the plan, accept it in a `netrel copy`."
        )
    catalog.lock(run, owner)  # Always before its subgraphs.
    job = catalog.lock(run, name)
    if analyzed_revision not in (None, job["analyzedRevision"]):
        raise InputError(f"{name!r} has been analysed again since. Look at its new recommendations first.")
    if job["analyzedRevision"] is None:
        why = {"failed": f"failed. {job['error']}", "stale": "was cancelled. `netrel run` starts it again."}
        raise InputError(
            f"{name!r} has no plan yet, because its first analysis "
            + why.get(job["status"], "is still under way. `netrel show --wait` waits for it.")
        )
    rows, is_kept, is_outdated = _open_plan(job, catalog.snapshot_of(run, job.properties).fingerprint)
    warnings = []
    if is_outdated:
        warnings.append(
            f"{name!r} has changed since this plan was made, so the gain may not be as promised. "
            "`netrel show --wait` gives the plan for the network as it is."
        )
    ranks = list(rows) or [1] if ranks is None else ranks
    if is_kept and rows and set(ranks) == {1} and 1 not in rows:
        ranks = [min(rows)]
        warnings.append(f"Rank 1 is built already, so the next of the plan is taken: rank {ranks[0]}.")
    if missing := sorted(set(ranks) - rows.keys()):
        raise InputError(f"{name!r} has no open recommendation {missing[0]}. `netrel show` lists them.")
    built = [rows.pop(rank) for rank in sorted(set(ranks))]
    changes = _together(built)
    edited = edit_network(run, owner, changes, debounce, accepted_in=job["networkKey"])
    run(
        f"MATCH ()-[e:RECOMMENDED_LINK {{network: $name}}]->() WHERE e.rank IN $ranks {DELETE_RELATIONSHIP}",
        name=name,
        ranks=list(ranks),
    )
    job = catalog.lock(run, name)
    if owner != name:
        catalog.revise(job)
        job.queue("edit", debounce)
    fingerprint = catalog.snapshot_of(run, job.properties).fingerprint
    job.set(keptPlan=KeptPlan(job["revision"], fingerprint, job["options"], list(rows.values())).to_text())
    return Edited(job, edited.outcome.model_copy(update={"warnings": tuple(warnings)}), built)


def _open_plan(job: Job, fingerprint: str) -> tuple[dict[int, Properties], bool, bool]:
    """Its rows by rank, whether it is the rest of one, and whether the network has changed otherwise."""
    analyzed, kept = job["analyzedRevision"], KeptPlan.of(job.properties)
    is_kept = kept is not None and (analyzed < kept.revision or kept.fits(job.properties, job["fingerprint"]))
    if kept and is_kept:
        rows, is_outdated = kept.rows, not kept.fits(job.properties, fingerprint)
    else:
        options = catalog.options_of(job.properties)
        rows = [as_step(row, options) for row in open_rows(summary(job.run, job["name"]))]
        is_outdated = (analyzed, fingerprint) != (job["revision"], job["fingerprint"])
    return {row["rank"]: row for row in rows}, is_kept, is_outdated


def _together(steps: Sequence[Properties]) -> Changes:
    """The changes of all the steps, with each new link marked as built from the plan."""
    merged: Properties = {}
    for step in steps:
        marks = {"netrelAcceptedRank": step["rank"], "netrelAcceptedCost": step.get("cost")}
        for name, items in step["changes"].items():
            if isinstance(items, dict):
                merged[name] = merged.get(name, {}) | items
            else:
                own = [_AcceptedLink.of(**link, **marks) for link in items] if name == "addLink" else items
                merged[name] = [*merged.get(name, ()), *own]
    return Changes.of(**merged)
