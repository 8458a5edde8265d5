"""What a change comes to, in words. An outage is never presented as a saving."""

import numpy as np

from netrel.measures.study import Study
from netrel.network.naming import MOST_NAMED, some_names
from netrel.results.estimate import MINUTES_PER_YEAR, Measure, Question, scaled
from netrel.results.what_if import WhatIf
from netrel.wording import amount, listing

_ROUNDING = 1e-12
_UNITS = {
    "connectivity": "minutes of downtime a year",
    "supply": "minutes a year without supply for the average unit of demand",
    "services": "minutes of downtime a year for the average unit of traffic",
}


def judge(result: WhatIf, before: Study, after: Study) -> tuple[str, list[str]]:
    """The verdict, and warnings."""
    warnings, gain = [], result.gain
    if (parts := after.weak.component_count) > before.weak.component_count:
        warnings.append(f"After the changes the network is disconnected: it has {parts:,} components.")
    down_after = dict(zip(after.network.node_ids, after.problem.node_down.tolist(), strict=True))
    is_lost = before.problem.node_down < [down_after.get(node, 1.0) for node in before.network.node_ids]
    is_rewarded = before.problem.terminals is None and is_lost.any() and gain.value > 0
    instead = {"supply": "supplied", "services": "served"}.get(result.question, "connected")
    if is_rewarded:
        warnings.append(
            "Reliability asks only whether the nodes that are up are connected, so losing "
            f"{some_names(before.network, np.flatnonzero(is_lost))} can raise it. That is no gain: go by the "
            f"share {instead}, or name the nodes that matter with --terminals."
        )
    if result.service_gain is not None:
        gain = result.service_gain
        verdict = _about_services(result, gain)
    elif result.question == "supply" and result.supply_gain is not None:
        gain = result.supply_gain
        verdict = _about_supply(result, gain, before, after)
    elif is_rewarded and result.before.connected_share and result.after.connected_share:
        was = scaled(result.before.connected_share, before.network.node_count)
        now = scaled(result.after.connected_share, after.network.node_count)
        error = max(now.high - now.low, was.high - was.low)
        verdict = (
            f"The number of nodes that are up and connected is {now.value:,.3f} on average, against "
            f"{was.value:,.3f} before ({now.method}, within {error:.1g})."
        )
    else:
        verdict = f"The change {effect_in_words(scaled(gain, MINUTES_PER_YEAR), 'connectivity')}."
    if gain.method == "sampled" and gain.low < 0 < gain.high:
        warnings.append(
            "The gain is within the sampling error. Raise --time-budget or lower --relative-error."
        )
    return verdict, warnings


def _about_supply(result: WhatIf, gain: Measure, before: Study, after: Study) -> str:
    assert before.problem.demand is not None
    assert result.before.demand_not_supplied is not None
    remaining = set(after.network.node_ids)
    stays = np.array([node in remaining for node in before.network.node_ids])
    total, removed = float(before.problem.demand[stays].sum()), float(before.problem.demand[~stays].sum())
    gain = _without_rounding(gain, result.before.demand_not_supplied)
    effect = effect_in_words(scaled(gain, MINUTES_PER_YEAR / (total or 1)), "supply")
    if not removed:
        return f"The change {effect}."
    dropped = 100 * removed / (total + removed)
    return f"The change drops {dropped:.3g}% of the demand. For the rest, it {effect}."


def _about_services(result: WhatIf, gain: Measure) -> str:
    assert result.before.service_totals is not None
    assert result.before.traffic_not_served is not None
    minutes = MINUTES_PER_YEAR / (result.before.service_totals.traffic or 1)
    saved = scaled(_without_rounding(gain, result.before.traffic_not_served), minutes)
    sentences = [f"The change {effect_in_words(saved, 'services')}."]
    for verb, ids in (("miss", result.newly_missing), ("meet", result.newly_meeting)):
        if ids:
            sentences.append(f"These now {verb} their target: {listing(ids[:MOST_NAMED], len(ids))}.")
    return " ".join(sentences)


def _without_rounding(gain: Measure, whole: Measure) -> Measure:
    return scaled(gain, 0) if gain.method == "exact" and abs(gain.value) <= _ROUNDING * whole.value else gain


def effect_in_words(saved: Measure, question: Question) -> str:
    unit = _UNITS[question]
    if saved.low <= 0 <= saved.high:
        if saved.low == saved.high:
            return f"makes no difference to the {unit} ({saved.method})"
        return f"makes a difference of at most {amount(max(saved.high, -saved.low))} {unit} ({saved.method})"
    size = scaled(saved, 1 if saved.value > 0 else -1)
    spread = max(size.high - size.value, size.value - size.low)
    error = "" if saved.method == "exact" else f", within {amount(spread)}"
    return f"{'saves' if saved.value > 0 else 'adds'} {amount(size.value)} {unit} ({saved.method}{error})"
