"""Where new switches or isolation valves save the most customer-hours.

A switch helps by splitting a segment, so that a fault on one side leaves the other its supply. One pass
scores every end that would split one. The best are tried for single faults, and the best of those in full.
"""

from dataclasses import replace

import numpy as np

from netrel.arrays import Array, Floats, Integers
from netrel.network import Network
from netrel.network.naming import distinct_name, pair_name
from netrel.options import Options
from netrel.planning.effort import Effort
from netrel.planning.goal import measure
from netrel.problem import Problem
from netrel.results.plan import SwitchRecommendation
from netrel.runner import Runner
from netrel.structure.depth_first import depth_first_forest
from netrel.supply.model import SegmentModel
from netrel.units import HOURS_PER_YEAR
from netrel.wording import amount

_FEWEST_TRIED, _MOST_TRIED = 3, 200
_CLOSE = 0.97
"""Faults that overlap may still put a switch first that saves this share of the best for single faults."""
_NOTHING = 1e-9


def recommend_switches(
    network: Network, problem: Problem, options: Options, runner: Runner
) -> tuple[list[SwitchRecommendation], list[str]]:
    """In order of rank, each given those before it; and warnings."""
    wanted, devices = options.add_switches, problem.devices
    if not wanted:
        unused = "The cost of a switch is not used, since none was asked for with --add-switches."
        return [], [] if options.switch_cost is None else [unused]
    if problem.customers is None:
        return [], ["No switch is recommended: that needs sources. Name them with --sources."]
    if devices is None or not (devices.breaker | devices.switch).any():
        return [], [
            "No switch is recommended: with no breaker or switch in the data, every element counts as "
            "isolated by itself already. Give the devices that there are."
        ]
    affordable = wanted
    if options.budget is not None and options.switch_cost:
        affordable = min(wanted, int(options.budget * (1 + 1e-12) / options.switch_cost))
    in_hours = HOURS_PER_YEAR * float(problem.customers.sum())
    problem = replace(problem, terminals=None, services=None, demand=problem.customers)
    effort = Effort(problem.node_count + problem.link_count, options.time_budget)
    quick = (
        options
        if options.method == "exact"
        else options.model_copy(update={"time_budget": effort.per_figure})
    )
    tried = int(np.clip(2 * effort.per_link / effort.per_pass, _FEWEST_TRIED, _MOST_TRIED))

    found: list[SwitchRecommendation] = []
    before = measure(problem, quick, runner)
    while len(found) < affordable:
        runner.report("Choosing new switches", len(found) / affordable)
        now, ends = _single_fault_hours(problem), _promising_ends(problem, tried)
        saved = np.array([now - _single_fault_hours(_with_switch(problem, end)) for end in ends])
        if saved.max(initial=0) <= _NOTHING * now:
            break
        close = np.argsort(-saved, kind="stable")[
            : min(np.sum(saved >= _CLOSE * saved.max()), tried // 4 or 1)
        ]
        close = close[: 1 if before.method == "sampled" else None]
        afters = [measure(_with_switch(problem, ends[at]), quick, runner) for at in close]
        best = int(np.argmin([after.value for after in afters]))
        link, side = divmod(int(ends[close[best]]), 2)
        node, gain = problem.link_ends[link, side], before.minus(afters[best])
        found.append(
            SwitchRecommendation(
                rank=len(found) + 1,
                link=network.link_ids[link],
                node=str(network.node_ids[node]),
                link_name=pair_name(network, problem.link_ends[link]),
                node_name=distinct_name(network, node),
                customer_hours_saved=gain.value * in_hours,
                customer_hours_saved_low=gain.low * in_hours,
                customer_hours_saved_high=gain.high * in_hours,
                method=gain.method,
                cost=options.switch_cost,
                reason=_reason(problem, link, side, saved[close[best]]),
            )
        )
        problem, before = _with_switch(problem, 2 * link + side), afters[best]
    if len(found) == wanted:
        return found, []
    why = (
        "the budget pays for no more"
        if len(found) == affordable
        else "no other single one would save anything"
    )
    return found, [f"Switches recommended: {len(found)} of {wanted}, since {why}."]


def _with_switch(problem: Problem, end: int) -> Problem:
    """End e is side e % 2 of link e // 2. A tie is open wherever it has a device."""
    assert problem.device_flags is not None
    flags, (link, side) = problem.device_flags.copy(), divmod(end, 2)
    flags[1, link, side] = True
    flags[2, link] = flags[2, link].any() & (flags[0, link] | flags[1, link])
    return replace(problem, device_flags=flags)


def _single_fault_hours(problem: Problem) -> float:
    """Customer-hours a year, if no two faults overlapped."""
    assert problem.demand is not None
    model = SegmentModel(problem)
    return float(
        HOURS_PER_YEAR * problem.down @ model.cut_off(problem.demand)[0] + model.switching.caused.sum()
    )


def _promising_ends(problem: Problem, most: int) -> Integers:
    """By the time that one side is down, times the customers who would keep supply on the other."""
    assert problem.demand is not None
    assert problem.devices is not None
    assert problem.sources is not None
    nodes, segments = problem.node_count, SegmentModel(problem).segments
    is_bound, tails = problem.devices.segment_bounds.ravel(), problem.link_ends.ravel()
    # Here the links are vertices too, after the nodes, and each end joins two vertices.
    joined = np.column_stack([tails, nodes + np.arange(len(tails)) // 2])
    segment = np.concatenate([segments.of_node, segments.of_link])
    near, far = np.concatenate([joined[is_bound], joined[is_bound, ::-1]]).T
    first, last = segments.ties_closed.ranges(np.ones(segments.graph.node_count, np.int64))
    is_behind = (first[segment[near]] <= first[segment[far]]) & (first[segment[far]] <= last[segment[near]])

    feeds = np.bincount(near[~is_behind], minlength=len(segment)).astype(np.float64)
    feeds[:nodes] += problem.sources
    held = segments.problem.by_kind(segments.ties_closed.cut_off(segments.of_nodes(problem.demand))[0])[1]
    served = np.bincount(near, held[segment[far]] * is_behind * (segment[near] != segment[far]), len(segment))
    served = served + np.append(problem.demand, np.zeros(problem.link_count))
    down = np.concatenate([problem.node_down, problem.link_down])

    free = np.flatnonzero(~is_bound)
    forest = depth_first_forest(len(segment), joined[free])
    tops = np.flatnonzero(forest.hangs_on_link)

    def sides(values: Array) -> Floats:
        below = forest.subtree_sums(values)
        return np.array([below[tops], below[forest.root[tops]] - below[tops]])

    score = (sides(down)[::-1] * sides(served) * (sides(feeds) > 0)).sum(axis=0)
    best = np.argsort(-score, kind="stable")[:most]
    return np.asarray(free[forest.parent_link[tops[best[score[best] > 0]]]])


def _reason(problem: Problem, link: int, side: int, saved: float) -> str:
    assert problem.demand is not None
    split = _with_switch(problem, 2 * link + side)
    before, after = (SegmentModel(each).cut_off(problem.demand)[0] for each in (problem, split))
    sides = [link, problem.link_count + problem.link_ends[link, side]]
    spared = int(np.argmax(before[sides] - after[sides]))
    return (
        f"After a fault on the {('link', 'node')[spared]}'s side of it, the customers who wait for the "
        f"repair fall from {amount(before[link])} to {amount(after[sides][spared])}. Counting single faults "
        f"only, it saves {amount(saved)} customer-hours a year."
    )
