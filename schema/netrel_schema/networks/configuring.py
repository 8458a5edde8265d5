"""Changing the options that a stored network is analysed with."""

from collections.abc import Collection

from pydantic.alias_generators import to_snake

from netrel.errors import InputError
from netrel.options import Options
from netrel_schema.database.connection import Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.networks.editing import Edited
from netrel_schema.services.replacing import replace_services, with_cleared

_ABOUT_THE_NETWORK = {
    *("sources", "terminals", "candidates", "forbidden_pairs", "objective", "min_flow"),
    *("outages_per_km_year", "max_length_km", "budget", "cost_per_km"),
}
"""Options that only the network can show to be wrong."""


def configure(
    run: Run, name: str, typed: Options, clear: Collection[str] = (), *, keep_options: bool = True
) -> Edited:
    """Store the options that are set, services too, forget those to `clear`, and queue the analysis."""
    job = catalog.lock(run, name)
    job.set(keptPlan=None)
    merged = catalog.options_of(job.properties if keep_options else {}, typed, clear)
    replaced = replace_services(job, with_cleared(typed, clear), dict(job.properties))
    if (text := catalog.options_text(merged)) != job["options"] or replaced:
        catalog.require_settled(job.properties)
        require_fitting(run, job.properties, merged, typed.model_fields_set.union(map(to_snake, clear)))
        size = (job["nodeCount"] or 0) + (job["linkCount"] or 0)
        catalog.revise(job, options=text, isLarge=catalog.is_large(size, merged))
        job.restart("request")
    else:
        job.queue("request")
    return Edited(job, replaced.losses if replaced else ())


def require_fitting(run: Run, stored: Properties, options: Options, named: set[str]) -> None:
    """Refuse what was given or cleared if no worker could then analyse the network."""
    if not named & _ABOUT_THE_NETWORK:
        return
    from netrel.problem.checking import check_options

    snapshot = catalog.snapshot_of(run, stored)
    try:
        network = snapshot.network(stored["name"])
        in_force = snapshot.services.added_to(options, network)
    except InputError:
        return  # The options are not to blame for a bad value in the graph, which the analysis will name.
    check_options(network, in_force)
