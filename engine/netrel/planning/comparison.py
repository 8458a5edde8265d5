"""What a change would do."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netrel.arrays import Flags
from netrel.errors import InputError
from netrel.measures import inputs, isolation, models, supply
from netrel.measures.study import Study, take_measures
from netrel.network import Network, as_network
from netrel.network.editing import apply_changes
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.planning.goal import NEARLY_ZERO, weakest
from netrel.problem import Problem
from netrel.results.estimate import MINUTES_PER_YEAR, Estimate, Measure
from netrel.results.what_if import Headline, WhatIf
from netrel.runner import Runner

MEASURES = (inputs.measure, models.measure, supply.measure)


def what_if(
    network: Any, changes: Changes | Mapping[str, Any], *, runner: Runner | None = None, **options: Any
) -> WhatIf:
    """The figures of a `Network` or networkx graph before and after the changes, which are made to a copy.

    The options are those of `netrel.analyze`.

    >>> import networkx as nx
    >>> what_if(nx.path_graph(4), {"addLink": ["0:3"]}).former_cut_nodes
    ('1', '2')
    """
    old, settings, runner = as_network(network), Options.of(**options), runner or Runner()
    if not isinstance(changes, Changes | Mapping):
        raise InputError('The changes must be a dictionary, such as {"addLink": ["A:B"]}.')
    changes = changes if isinstance(changes, Changes) else Changes.of(**changes)
    if changes.is_empty:
        raise InputError("Name a change: a link or node to add or remove, or an availability to set.")
    if settings.new_link_availability is not None:
        default = {"availability": settings.new_link_availability}
        links = [
            link.model_copy(update=default) if link.availability is None else link
            for link in changes.add_link
        ]
        changes = changes.model_copy(update={"add_link": tuple(links)})
    new = apply_changes(old, changes, settings.coordinate_unit)
    as_it_is = Problem.of(old, settings)
    studies = (
        Study(old, as_it_is, settings, runner),
        Study(new, _changed_problem(as_it_is, old, new, settings), settings, runner),
    )
    found = [take_measures(study, MEASURES) for study in studies]
    if min(study.estimates["combined"].reliability for study in studies) < NEARLY_ZERO:
        found = [side | isolation.measure(study) for side, study in zip(found, studies, strict=True)]
    before, after = (
        Headline(**{name: value for name, value in side.figures.items() if name in Headline.model_fields})
        for side in found
    )
    weak = [study.weak for study in studies]

    gain, warnings = _gain(before.combined, after.combined), []
    if (components := after.network.component_count) > before.network.component_count:
        warnings.append(f"After the changes the network is disconnected: it has {components:,} components.")
    if gain.method == "sampled" and gain.low < 0 < gain.high:
        warnings.append(
            "The gain is within the sampling error. Raise --time-budget or lower --relative-error."
        )
    new_bridges, former_bridges = _turned(old.link_ids, weak[0].is_bridge, new.link_ids, weak[1].is_bridge)
    new_cuts, former_cuts = _turned(old.node_ids, weak[0].is_cut_node, new.node_ids, weak[1].is_cut_node)
    return WhatIf(
        before=before,
        after=after,
        gain=gain,
        minutes_saved_per_year=gain.value * MINUTES_PER_YEAR,
        new_bridges=new_bridges,
        former_bridges=former_bridges,
        new_cut_nodes=new_cuts,
        former_cut_nodes=former_cuts,
        warnings=tuple(dict.fromkeys([*found[0].notices, *found[1].notices, *warnings])),
    )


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
    after = Problem.of(
        new, options.model_copy(update={"terminals": terminals or None, "sources": sources or None})
    )
    if after.demand is not None and np.nan_to_num(old.node_numbers("demand")).any():
        # Removing the last node with demand must not make every other node count as 1.
        return replace(after, demand=np.nan_to_num(new.node_numbers("demand")))
    return after


def _gain(before: Estimate, after: Estimate) -> Measure:
    value, method = before.unreliability - after.unreliability, weakest([before.method, after.method])
    if before.unreliability > 0.5:
        value = after.reliability - before.reliability
    if method == "exact":
        return Measure(value=value, low=value, high=value, method=method)
    low = min(value, before.unreliability_low - after.unreliability_high)
    high = max(value, before.unreliability_high - after.unreliability_low)
    return Measure(value=value, low=low, high=high, method=method)


def _turned(
    old_ids: Sequence[Hashable], was_weak: Flags, new_ids: Sequence[Hashable], is_weak: Flags
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Ids of the elements that became weak points, and of those that remain but stopped being one."""
    formerly = {old_ids[index] for index in np.flatnonzero(was_weak).tolist()}
    pairs = list(zip(new_ids, is_weak.tolist(), strict=True))
    return (
        tuple(str(key) for key, weak in pairs if weak and key not in formerly),
        tuple(str(key) for key, weak in pairs if not weak and key in formerly),
    )
