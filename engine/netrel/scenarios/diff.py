"""Comparing two networks by the analyses that they have. Nothing is computed anew."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from netrel.network import Network
from netrel.network.naming import pair_name
from netrel.network.properties import ACCEPTED_COST
from netrel.options import Options
from netrel.questions import QUESTIONS
from netrel.questions.answer import Answer, answers_in
from netrel.results.analysis import Analysis
from netrel.results.estimate import MINUTES_PER_YEAR, difference, scaled, without_rounding
from netrel.results.scenarios import Effect, LinkDifference, Scenarios
from netrel.scenarios.device_differences import differing_devices, link_keys
from netrel.wording import counted, in_words, listing

_MOST_EFFECTS = 20
_MOST_LINKS = 100
_ROUNDING = 1e-9
_LEAST_SHARE = 1e-3


class Scenario(NamedTuple):
    network: Network
    options: Options
    analysis: Analysis


def compare_scenarios(first: Scenario, second: Scenario) -> Scenarios:
    """If they answer different questions, they are compared by the most telling one that both can."""
    analyses = first.analysis, second.analysis
    ones, others = (_up_to_leading(one) for one in analyses)
    question, answer = next(entry for entry in ones.items() if entry[0] in others)
    was, now = filter(None, map(answer.lost, analyses))
    saved = scaled(without_rounding(difference(was, now), was, _ROUNDING), MINUTES_PER_YEAR)
    old, new = (_exposures(one, answer) for one in analyses)
    effects = [
        Effect(
            id=key, name=name, minutes_first=minutes, minutes_second=new[key][1], error=error + new[key][2]
        )
        for key, (name, minutes, error) in old.items()
        if key in new
        and abs(minutes - new[key][1]) > error + new[key][2] + _LEAST_SHARE * minutes + _ROUNDING
    ]
    effects.sort(key=lambda effect: -abs(effect.minutes_first - effect.minutes_second))
    gainers = [effect for effect in effects if effect.minutes_second < effect.minutes_first]
    losers = [effect for effect in effects if effect.minutes_second > effect.minutes_first]

    verdict = f"Against {first.network.name}, {second.network.name} {answer.effect(saved)}."
    if gone := [name for key, (name, *_) in old.items() if key not in new]:
        lacking = counted(len(gone), answer.sufferers.removesuffix("s"))
        verdict = (
            f"{second.network.name} lacks {lacking} of {first.network.name} "
            f"({listing(gone[:5], len(gone))}), so its totals leave them out and are no measure of gain."
        )
    added, removed = _links_only_in(second, first, "added"), _links_only_in(first, second, "removed")
    devices = differing_devices(
        first.network, second.network, {link.id for link in removed}, {link.id for link in added}
    )
    counts = Counter((device.change, device.kind) for device in devices)
    switches = counts["added", "switch"]
    return Scenarios.of(
        first=first.network.name,
        second=second.network.name,
        question=question,
        verdict=verdict,
        minutes_saved_per_year=saved,
        figures=answer.side_by_side(*analyses),
        effect_state=answer.state,
        gainer_count=len(gainers),
        loser_count=len(losers),
        gainers=gainers[:_MOST_EFFECTS],
        losers=losers[:_MOST_EFFECTS],
        links=[*added, *removed][:_MOST_LINKS],
        added_link_count=len(added),
        removed_link_count=len(removed),
        added_length_km=_total([link.length_km for link in added]),
        added_switch_count=switches,
        removed_switch_count=counts["removed", "switch"],
        added_breaker_count=counts["added", "breaker"],
        removed_breaker_count=counts["removed", "breaker"],
        device_count=len(devices),
        devices=[device.named() for device in devices[:_MOST_LINKS]],
        cost=_total([link.cost for link in added] + [second.options.switch_cost] * switches),
        warnings=_other_settings(first.options, second.options),
    )


def _up_to_leading(analysis: Analysis) -> dict[str, Answer]:
    """Without the questions that could have led and did not, as supply does not where there are terminals."""
    rank = list(QUESTIONS).index
    answers = answers_in(analysis, analysis.question)
    return {name: one for name, one in answers.items() if rank(name) <= rank(analysis.question)}


def _exposures(analysis: Analysis, answer: Answer) -> dict[str, tuple[str, float, float]]:
    """By id of each service, or each node that matters: its name, its minutes a year, and their error."""
    table = getattr(analysis, answer.sufferers)
    down, error = answer.time_lost(table)
    ids = table.columns["id"]
    names, minutes, errors = table.columns.get("name", ids), down * MINUTES_PER_YEAR, error * MINUTES_PER_YEAR
    return {ids[at]: (names[at], minutes[at], errors[at]) for at in np.flatnonzero(~np.isnan(down)).tolist()}


def _links_only_in(one: Scenario, other: Scenario, change: str) -> list[LinkDifference]:
    """A link is known by its id and ends or, where files number their links differently, by its ends."""
    network, own, theirs = one.network, link_keys(one.network), link_keys(other.network)
    shared = set(own) & set(theirs)
    spare = Counter(key[1] for key in theirs if key not in shared)
    lengths, costs = network.link_numbers("lengthKm"), network.link_numbers(ACCEPTED_COST)
    links = []
    for at, key in enumerate(own):
        if key in shared:
            continue
        if spare[key[1]]:
            spare[key[1]] -= 1
            continue
        cost = _price(one.options, lengths[at]) if math.isnan(costs[at]) else costs[at]
        links.append(
            LinkDifference.of(
                id=key[0],
                name=pair_name(network, network.link_ends[at]),
                change=change,
                length_km=None if math.isnan(lengths[at]) else lengths[at],
                cost=None if change == "removed" or math.isnan(cost) else cost,
            )
        )
    return links


def _price(options: Options, length_km: float) -> float:
    if options.fixed_cost is None and options.cost_per_km is None:
        return math.nan
    return (options.fixed_cost or 0) + (options.cost_per_km * length_km if options.cost_per_km else 0)


def _total(amounts: list[float | None]) -> float | None:
    return None if None in amounts else sum(filter(None, amounts))


def _other_settings(first: Options, second: Options) -> list[str]:
    names = [name for name, value in first if value != getattr(second, name)]
    return [f"Their settings differ too: {in_words(names)}."] if names else []
