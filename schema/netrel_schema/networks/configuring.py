"""Changing the options that a stored network is analysed with. All of a change is stored, or none of it."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import Job
from netrel_schema.networks import catalog
from netrel_schema.networks.editing import Edited
from netrel_schema.networks.fitting import require_fitting
from netrel_schema.services.replacing import Replacement, table_in, with_cleared
from netrel_schema.undo import log
from netrel_schema.undo.change import Draft
from netrel_schema.undo.describing import summary
from netrel_schema.undo.losses import ChangeReport, reported

Roles = Mapping[Literal["sources", "terminals"], Sequence[str]]
"""Ids or names of nodes."""


def configure(
    run: Run,
    name: str,
    typed: Options,
    clear: Collection[str] = (),
    *,
    keep_options: bool = True,
    add: Roles | None = None,
    remove: Roles | None = None,
    revision: int | None = None,
) -> Edited:
    """Store the options that are set, services too, forget those to `clear`, and queue the analysis.

    `add` and `remove` change the sources and terminals in force, whatever those are by now.
    """
    job = catalog.lock(run, name)
    catalog.require_revision(job.properties, revision)
    merged = catalog.options_of(job.properties if keep_options else {}, typed, clear)
    warnings: list[str] = []
    if add or remove:
        network = catalog.snapshot_of(run, job.properties).network(name)
        merged = _with_roles(network, merged, add or {}, remove or {}, warnings)
    before = dict(job.properties)
    job.set(keptPlan=None)
    if (report := store_settings(job, before, merged, with_cleared(typed, clear))) is None:
        job.queue("request")
        return Edited(job, ChangeReport(warnings=tuple(warnings)))
    size = (job["nodeCount"] or 0) + (job["linkCount"] or 0)
    catalog.revise(job, isLarge=catalog.is_large(size, merged))
    job.restart("request")
    return Edited(job, report.model_copy(update={"warnings": tuple(warnings)}))


def store_settings(job: Job, before: Properties, options: Options, typed: Options) -> ChangeReport | None:
    """The options, and any services that were typed, as one change. None if nothing differs."""
    from netrel.problem.services import services_of

    run, text = job.run, catalog.options_text(options)
    if typed.services is None and text == before.get("options"):
        return None
    snapshot = catalog.snapshot_of(run, job.properties | {"options": text})
    network = table = None
    if typed.services is None:
        with suppress(InputError):  # The options are not to blame for a bad value in the graph.
            network = snapshot.network(job["name"])
    else:
        network = snapshot.network(job["name"])
        services_of(network, typed)  # Only now can an error still name the file's row.
        table = table_in(typed, before, network)
    services = Replacement(run, before, table, keep_edits=False)
    if not len(services) and text == before.get("options"):
        services.remember(job)
        return None
    catalog.require_settled(job.properties)
    records = ["keptPlan", *["servicesBlob"] * (table is not None)]
    draft = Draft(run, before, has_services=bool(len(services)), records=records)
    draft.set_options(text)
    services.note_in(draft)
    for query, parameters in services.statements():
        run(query, **parameters)
    if network is not None:
        require_fitting(run, network, snapshot.services, before, options)
    change_id = None
    if before["revision"] and (len(services) or draft.change.options):
        action = "services" if len(services) else log.SETTINGS
        change_id = log.record(job, action, summary(draft.change, _names(network, options)), draft.change)
    services.remember(job)
    job.set(options=text)
    return ChangeReport(**reported(services.losses(draft.image)), change_id=change_id)


def _names(network: Network | None, options: Options) -> dict[str, str]:
    """Of the nodes that the options name."""
    names = {}
    for key in (*(options.sources or ()), *(options.terminals or ())) if network else ():
        with suppress(InputError):
            names[str(key)] = network.node_name(network.find_node(key))  # type: ignore[union-attr]
    return names


def _with_roles(
    network: Network, options: Options, add: Roles, remove: Roles, warnings: list[str]
) -> Options:
    given = options.given()
    for role in {*add, *remove}:
        marked = np.flatnonzero(network.node_properties.get("isSource", ())).tolist() * (role == "sources")
        old = list(map(network.find_node, given.get(role) or ())) or marked
        dropped = set(map(network.find_node, remove.get(role, ())))
        joined = dict.fromkeys([*old, *map(network.find_node, add.get(role, ()))])
        if (new := [node for node in joined if node not in dropped]) == old:
            continue
        if not new and (back := dropped.intersection(marked)):
            raise InputError(
                f"{network.node_name(min(back))} is the last source, and the network's data marks it as "
                "one. Make another node a source first, or take its isSource away in the file or in Cypher."
            )
        if not new and marked:
            warnings.append(
                "No source is chosen any more, so those that the network's data marks count again."
            )
        given.pop(role, None)
        if new:
            given[role] = [str(network.node_ids[node]) for node in new]
    return Options.of(**given)
