"""Settings and services that name what a change removes. No analysis could run until they are mended."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from netrel.errors import InputError
from netrel.network import Network
from netrel.network.editing import apply_changes
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.options.services import Service
from netrel.results.notices import notice, notice_fields
from netrel.results.what_if import WhatIf
from netrel_schema.database.connection import Properties, Run
from netrel_schema.networks import catalog
from netrel_schema.services.reading import read_services, service_label
from netrel_schema.undo.change import Change
from netrel_schema.undo.describing import node_name
from netrel_schema.undo.losses import abridged

_ROLES = {
    "sources": "a chosen source",
    "terminals": "a terminal",
    "candidates": "an end of a candidate link",
    "forbiddenPairs": "in a forbidden pair",
}
_ROUTES = {"route": "route", "backupRoute": "backup route"}


@dataclass
class Mend:
    faults: list[str] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)
    """What mending takes away, as a report lists it."""
    options: Properties = field(default_factory=dict)
    """The new values. None clears one."""
    services: list[str] = field(default_factory=list)
    """The keys of those that go."""
    routes: dict[str, Properties] = field(default_factory=dict)
    """By a service's key, its routes that are cleared."""

    def warnings(self) -> list[str]:
        return [f"The analysis will fail until this is mended: {fault}." for fault in self.faults]


def find_mend(
    options: Properties, services: Mapping[str, Properties], gone: Mapping[str, str], after: Network | None
) -> Mend:
    """`gone` has the removed nodes' names, by id and by name. Routes are only tried on `after`."""
    mend = Mend()

    def lost_ends(row: Properties | str) -> list[str]:
        ends = (row.get("source"), row.get("target")) if isinstance(row, dict) else (row,)
        return [gone[str(end)] for end in ends if str(end) in gone]

    for option, role in _ROLES.items():
        rows = options.get(option) or ()
        if names := list(dict.fromkeys(name for row in rows for name in lost_ends(row))):
            mend.options[option] = [row for row in rows if not lost_ends(row)] or None
            mend.faults += [f"{name} is {role}" for name in names]
            mend.steps += [f"the setting that {name} is {role}" for name in names]
    routed = {}
    for key, row in services.items():
        if names := lost_ends(row):
            mend.services.append(key)
            mend.faults.append(f"{names[0]} is an end of the service {service_label(row)}")
            mend.steps.append(f"service {service_label(row)}")
        elif any(map(row.get, _ROUTES)):
            routed[key] = row
    if routed and after is not None:
        _try_routes(mend, routed, after)
    return mend


def _try_routes(mend: Mend, services: Mapping[str, Properties], network: Network) -> None:
    from netrel.problem.given_routes import Paths

    paths = Paths(network)
    for key, row in services.items():
        for name, words in _ROUTES.items():
            try:
                ends = paths.node(str(row.get("source"))), paths.node(str(row.get("target")))
                steps = Service.of(source="a", target="b", route=row.get(name)).route
            except InputError:
                break  # It was at fault before, and the analysis says why.
            try:
                if steps:
                    paths.links(steps, *ends, ())
            except InputError:
                mend.routes.setdefault(key, {})[name] = None
                mend.faults.append(f"the {words} of the service {service_label(row)} is no path any more")
                mend.steps.append(f"the {words} given for service {service_label(row)}")


def gone_between(before: Network, after: Network) -> dict[str, str]:
    def known_as(network: Network) -> dict[str, str]:
        names = list(map(network.node_name, range(network.node_count)))
        return dict(zip(names, names, strict=True)) | dict(
            zip(map(str, network.node_ids), names, strict=True)
        )

    left = known_as(after)
    return {key: name for key, name in known_as(before).items() if key not in left}


def warned_of_mends(result: WhatIf, network: Network, options: Options, changes: Changes) -> WhatIf:
    """A what-if passes over what is gone, as the analysis of a stored network does not."""
    if not (changes.remove_node or changes.remove_link):
        return result
    after, given = apply_changes(network, changes, options), options.given()
    rows = given["services"] if isinstance(given.get("services"), list) else []
    mend = find_mend(
        given, {str(at): row for at, row in enumerate(rows)}, gone_between(network, after), after
    )
    said = (
        f"If this change is made, the analysis fails until it is mended: {fault}." for fault in mend.faults
    )
    notes = (notice("needs-mending", "decisive", text) for text in abridged(said))
    return result.model_copy(update=notice_fields((*notes, *result.notes)))


def warnings_after(run: Run, stored: Properties, change: Change) -> list[str]:
    """For an undo. `stored` has the options that hold after it."""
    gone: dict[str, str] = {}
    for key in change.removed & change.image.nodes.keys():
        if "NetworkNode" in (node := change.image.nodes[key]).labels and change.is_made(key):
            gone |= dict.fromkeys((str(node.properties.get("id")), name := node_name(node.properties)), name)
    if not gone:
        return []
    found = read_services(run, stored["name"])
    changing = change.removed | change.written.keys()
    services = {key: row for key, row in zip(found.keys, found.rows, strict=True) if key not in changing}
    return find_mend(catalog.options_of(stored).given(), services, gone, None).warnings()
