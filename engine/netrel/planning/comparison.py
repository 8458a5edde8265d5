"""What a change would do."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from netrel.arrays import Flags
from netrel.errors import InputError
from netrel.measures import inputs, isolation, models, services, supply
from netrel.measures.study import Findings, Study, take_measures
from netrel.network import Network, as_network
from netrel.network.editing import apply_changes
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.options.services import Service
from netrel.planning.faults import faults_of
from netrel.planning.verdict import judge
from netrel.problem import Problem
from netrel.problem.risk_groups import group_members
from netrel.problem.services import node_labels
from netrel.results.estimate import MINUTES_PER_YEAR, Estimate, Measure, around, difference, scaled, weakest
from netrel.results.what_if import Headline, WhatIf
from netrel.runner import Runner
from netrel.services.table import with_table_read
from netrel.structure import working_weak_points
from netrel.units import HOURS_PER_YEAR

MEASURES = (inputs.measure, models.measure, supply.measure, services.measure)
NEARLY_ZERO = 0.01
"""A lower reliability tells a planner nothing, so the share of the nodes connected is given beside it."""


def what_if(
    network: Any, changes: Changes | Mapping[str, Any], *, runner: Runner | None = None, **options: Any
) -> WhatIf:
    """The figures of a `Network` or networkx graph before and after the changes, which are made to a copy.

    The options are those of `netrel.analyze`.

    >>> import networkx as nx
    >>> what_if(nx.path_graph(4), {"addLink": ["0:3"]}).former_cut_nodes
    ('1', '2')
    """
    old, settings, runner = as_network(network), Options.of(**with_table_read(options)), runner or Runner()
    if not isinstance(changes, Changes | Mapping):
        raise InputError('The changes must be a dictionary, such as {"addLink": ["A:B"]}.')
    changes = changes if isinstance(changes, Changes) else Changes.of(**changes)
    changes.require_any()
    if settings.new_link_availability is not None:
        default = {"availability": settings.new_link_availability}
        links = [
            link.model_copy(update=default) if link.availability is None else link
            for link in changes.add_link
        ]
        changes = changes.model_copy(update={"add_link": tuple(links)})
    new = apply_changes(old, changes, settings)
    as_it_is = Problem.of(old, settings)
    problems, warnings = _comparable(as_it_is, _changed_problem(as_it_is, old, new, settings))
    studies = [
        Study(network, problem, settings, runner, working_weak_points)
        for network, problem in zip((old, new), problems, strict=True)
    ]
    found = [take_measures(study, MEASURES) for study in studies]
    question = studies[0].problem.question(settings)
    if (
        question == "connectivity"
        or min(study.estimates["combined"].reliability for study in studies) < NEARLY_ZERO
    ):
        found = [side | isolation.measure(study) for side, study in zip(found, studies, strict=True)]
    before, after = (
        Headline(**{name: value for name, value in side.figures.items() if name in Headline.model_fields})
        for side in found
    )
    gain = _gain(before.combined, after.combined)
    result = WhatIf(
        before=before,
        after=after,
        question=question,
        gain=gain,
        minutes_saved_per_year=gain.value * MINUTES_PER_YEAR,
        supply_gain=_supply_gain(studies, found),
        **_service_changes(*found),
        faults=tuple(faults_of(changes, studies[1])),
        **_single_points(*studies),
    )
    verdict, doubts = judge(result, *studies)
    # What was assumed is nearly always said of both networks, at most with other counts.
    said = {re.sub(r"\d", "", notice) for notice in found[1].notices}
    notices = [notice for notice in found[0].notices if re.sub(r"\d", "", notice) not in said]
    notices += [*found[1].notices, *warnings, *doubts]
    return result.model_copy(update={"verdict": verdict, "warnings": tuple(notices)})


def _changed_problem(before: Problem, old: Network, new: Network, options: Options) -> Problem:
    """With the terminals and sources that the old network had, as far as they remain."""
    remaining = set(new.node_ids)

    def remains(chosen: Flags | None) -> tuple[Hashable, ...]:
        ids = [] if chosen is None else [old.node_ids[node] for node in np.flatnonzero(chosen).tolist()]
        return tuple(node for node in ids if node in remaining)

    terminals, sources = remains(before.terminals), remains(before.sources)
    if before.terminals is not None and len(terminals) < before.terminals.sum():
        raise InputError(
            "A terminal cannot be removed. Take it off --terminals, or set its availability to 0."
        )
    old_ids, marked = set(old.node_ids), np.flatnonzero(new.node_properties.get("isSource", ())).tolist()
    sources += tuple(new.node_ids[node] for node in marked if new.node_ids[node] not in old_ids)
    if before.sources is not None and not sources:
        raise InputError("The changes remove every source. To see one fail, set its availability to 0.")
    update: dict[str, Any] = {"terminals": terminals or None, "sources": sources or None}
    if not group_members(new):
        update |= {"risk_groups": None, "risk_group_availability": None}
    if options.services == "all-pairs" and list(old.node_ids) != list(new.node_ids):
        # Like for like: the pairs are those that there were.
        pairs = combinations(node_labels(old).values(), 2)
        update["services"] = tuple(Service(source=source, target=target) for source, target in pairs)
    after = Problem.of(new, options.model_copy(update=update), is_lenient=True)
    if after.demand is not None and np.nan_to_num(old.node_numbers("demand")).any():
        # Removing the last node with demand must not make every other node count as 1.
        return replace(after, demand=np.nan_to_num(new.node_numbers("demand")))
    return after


def _comparable(before: Problem, after: Problem) -> tuple[list[Problem], list[str]]:
    """Both sides under the same model, or else a warning that they are not."""

    def kinds(problem: Problem) -> tuple[bool, bool]:
        devices = problem.devices
        return (
            (False, False) if devices is None else (bool(devices.breaker.any()), bool(devices.switch.any()))
        )

    warnings = []
    if any(kinds(before)) != any(kinds(after)) or kinds(before)[0] != kinds(after)[0]:
        warnings.append(
            "The change adds the first device of its kind, or removes the last, which changes the model: "
            "with no breaker a fault is isolated at once, and with no device each element by itself."
        )
    if after.devices is not None and (before.known_faults is None) != (after.known_faults is None):
        warnings.append(
            "Only one side has all its repair times, so switching is left out of both. Give --repair-hours."
        )
        before, after = replace(before, faults=None), replace(after, faults=None)
    return [before, after], warnings


def _gain(before: Estimate, after: Estimate) -> Measure:
    value, method = before.unreliability - after.unreliability, weakest([before.method, after.method])
    if before.unreliability > 0.5:
        value = after.reliability - before.reliability
    if method == "exact":
        return Measure(value=value, low=value, high=value, method=method)
    low = min(value, before.unreliability_low - after.unreliability_high)
    high = max(value, before.unreliability_high - after.unreliability_low)
    return Measure(value=value, low=low, high=high, method=method)


def _supply_gain(studies: Sequence[Study], found: Sequence[Findings]) -> Measure | None:
    """Like for like: a node that is removed takes its demand along, which is no gain."""
    if not all("hoursWithoutSupplyPerYear" in side.nodes for side in found):
        return None
    common = set(studies[0].network.node_ids) & set(studies[1].network.node_ids)
    totals = []
    for study, side in zip(studies, found, strict=True):
        assert study.problem.demand is not None
        lost = side.figures["demand_not_supplied"]
        if len(common) < study.network.node_count:
            weights = study.problem.demand * [node in common for node in study.network.node_ids]
            hours, errors = (side.nodes[f"hoursWithoutSupplyPerYear{part}"] for part in ("", "Error"))
            lost = scaled(around(weights @ hours, weights @ errors, lost.method), 1 / HOURS_PER_YEAR)
        totals.append(lost)
    return difference(*totals)


def _service_changes(before: Findings, after: Findings) -> dict[str, Any]:
    if not before.services:
        return {}
    rows = list(
        zip(after.services["id"], before.services["meetsTarget"], after.services["meetsTarget"], strict=True)
    )
    return {
        "service_gain": difference(*(side.figures["traffic_not_served"] for side in (before, after))),
        "newly_missing": tuple(key for key, was, now in rows if now is False and was is not False),
        "newly_meeting": tuple(key for key, was, now in rows if now and not was),
    }


def _single_points(before: Study, after: Study) -> dict[str, Any]:
    """The fields that list the new and the former ones."""

    old, new = before.network, after.network
    links = old.link_ids, new.link_ids, after.problem.can_work
    nodes = old.node_ids, new.node_ids, after.problem.node_down < 1
    kinds = {
        "bridges": (*links, before.weak.is_bridge, after.weak.is_bridge),
        "cut_nodes": (*nodes, before.weak.is_cut_node, after.weak.is_cut_node),
    }
    if before.problem.sources is not None:
        kinds["supply_bridges"] = (*links, before.supply_points[0], after.supply_points[0])
        kinds["supply_cut_nodes"] = (*nodes, before.supply_points[1], after.supply_points[1])
    fields = {}
    for kind, arguments in kinds.items():
        fields[f"new_{kind}"], fields[f"former_{kind}"] = _turned(*arguments)
    return fields


def _turned(
    old_ids: Sequence[Hashable],
    new_ids: Sequence[Hashable],
    is_present: Flags,
    was_weak: Flags,
    is_weak: Flags,
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Ids of the elements that became weak points, and of those that still work but stopped being one."""
    formerly = {old_ids[index] for index in np.flatnonzero(was_weak).tolist()}
    now, others = (
        [new_ids[index] for index in np.flatnonzero(flags).tolist()]
        for flags in (is_weak, is_present & ~is_weak)
    )
    return (
        tuple(str(key) for key in now if key not in formerly),
        tuple(str(key) for key in others if key in formerly),
    )
