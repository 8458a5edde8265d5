"""A sampled curve where failures are too rare for the deletion process, held to the headline's methods.

The unreliability is p^m times a polynomial in the odds q/p that has no negative coefficient. So the logarithm
of that polynomial is convex in the log odds: between two anchors it lies below their chord, and beyond them
above it. That carries the anchors' intervals to every availability, for links and nodes alike.
"""

from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from netrel import exact, sampling
from netrel.arrays import Floats
from netrel.curves.binomial import BinomialCurve
from netrel.curves.curve import AVAILABILITIES, CurvePoints
from netrel.errors import TooLargeError
from netrel.options import Options
from netrel.problem import Problem
from netrel.problem.availability import complement
from netrel.problem.topology import CurveModel, checked_availabilities
from netrel.runner import Runner

SHARP = 1.25
"""An interval whose ends are within this ratio needs no help."""
ANCHOR_STEPS = 500_000
"""Nodes and links, summed over a curve's anchors. Each costs as much preparation as a headline figure."""
SAMPLE_STEPS, FEWEST_SAMPLES, MOST_SAMPLES = 2**26, 2**11, 2**14
RETRY_FACTOR = 8
"""How many times more samples a vague anchor gets, where the network is small enough for the most."""
SOLVING_SHARE = 0.03
"""Of the time budget, for an anchor that sampling leaves vague."""
_LEAST, _ROUNDING = 1e-300, 1e-9

Anchors = dict[float, tuple[float, float, float]]
"""At each availability, the unreliability and the two ends of its interval."""


@dataclass(frozen=True, eq=False)
class AnchoredCurve(BinomialCurve):
    """The c_k are those of the deletion process. The values are the anchors' wherever those say more."""

    anchors: Anchors = field(default_factory=dict)

    def at(self, availability: ArrayLike) -> CurvePoints:
        own = super().at(availability)
        p, q = checked_availabilities(availability)
        inner = (p > 0) & (q > 0)
        if not self.anchors or not inner.any():
            return own
        value, low, high = (
            own.unreliability.copy(),
            own.unreliability_low.copy(),
            own.unreliability_high.copy(),
        )
        guess, least, most = self._from_anchors(p[inner], q[inner])
        # Two 95% intervals may miss each other. The anchors' then stands.
        apart = (least > high[inner]) | (most < low[inner])
        low[inner] = np.where(apart, least, np.maximum(least, low[inner]))
        high[inner] = np.where(apart, most, np.minimum(most, high[inner]))
        value[inner] = np.where(np.isnan(guess), value[inner], guess)
        value = np.clip(value, low, high)
        return CurvePoints(np.where(value == own.unreliability, own.reliability, 1 - value), value, low, high)

    def _from_anchors(self, p: Floats, q: Floats) -> tuple[Floats, Floats, Floats]:
        """A value, which is NaN away from the anchors, and the limits that convexity sets."""
        at = np.array(sorted(self.anchors, reverse=True))
        known, wanted = np.log(complement(at) / at), np.log(q / p)
        values, lows, highs = np.log(np.maximum([self.anchors[one] for one in at.tolist()], _LEAST)).T
        shifts, shift = self.element_count * np.log(at), self.element_count * np.log(p)
        # Towards availability 1 the polynomial falls at least as its lowest possible power does.
        fall = np.argmax(self.failing_shares_high > 0) * np.minimum(wanted - known[0], 0)
        most = np.interp(wanted, known, highs - shifts, right=np.inf) + shift + fall
        least = np.full(len(p), -np.inf)
        lows = np.where(lows > np.log(_LEAST), lows, -np.inf)
        for near in np.flatnonzero(np.isfinite(lows)):
            for far in {max(near - 1, 0), min(near + 1, len(at) - 1)} - {near}:
                reach = (wanted - known[near]) / (known[near] - known[far])
                start = lows[near] - shifts[near]
                line = start + reach * (start - highs[far] + shifts[far]) + shift
                least = np.where(reach >= 0, np.maximum(least, line), least)
            least = np.where(
                wanted >= known[near], np.maximum(least, lows[near] - shifts[near] + shift), least
            )

        # Unreliability is nearly a power of the odds, so values are joined by straight lines in logarithms.
        seen = values > np.log(_LEAST)
        guess = np.full(len(p), np.nan)
        if seen.any():
            guess = np.interp(wanted, known[seen], values[seen], left=np.nan, right=np.nan)
        if seen.sum() > 1:
            slope = np.diff(values[seen][:2]) / np.diff(known[seen][:2])
            beyond = wanted < known[seen][0]
            guess[beyond] = values[seen][0] + slope * (wanted[beyond] - known[seen][0])
        least = np.minimum(least, most)
        return (
            np.exp(guess),
            np.exp(np.minimum(least - _ROUNDING, 0)),
            np.exp(np.minimum(most + _ROUNDING, 0)),
        )


def anchored(curve: BinomialCurve, problem: Problem, options: Options, runner: Runner) -> AnchoredCurve:
    """Anchors go where the reported curve is vague, nearest to the elements' own availability first."""
    size = problem.node_count + problem.link_count
    grid = np.array(AVAILABILITIES[1:-1])
    points = curve.at(grid)
    vague = (points.unreliability_high > SHARP * points.unreliability_low) & (points.unreliability_high < 0.5)
    own = nearest_availability(problem.link_down if curve.model == "link" else problem.node_down)
    wanted = sorted(grid[vague].tolist(), key=lambda p: abs(np.log((1 - p) / (1 - own))))
    samples = min(max(SAMPLE_STEPS // size, FEWEST_SAMPLES), MOST_SAMPLES)
    limits = options.model_copy(update={"time_budget": SOLVING_SHARE * options.time_budget})
    may_solve, anchors = options.method == "auto", {}
    for availability in wanted[: max(ANCHOR_STEPS // size, 1)]:
        alike = _all_alike(problem, curve.model, availability)
        # With one seed for all, the anchors would err together.
        seed = np.random.SeedSequence(options.seed, spawn_key=(AVAILABILITIES.index(availability),))
        for count in (samples, RETRY_FACTOR * samples):
            draws = {"seed": int(seed.generate_state(1)[0]), "samples": count}
            found = sampling.estimate(alike, limits.model_copy(update=draws), runner)
            is_vague = found.unreliability_high > SHARP * found.unreliability_low
            if not is_vague or samples < MOST_SAMPLES:
                break
        if may_solve and is_vague:
            try:
                solved = exact.estimate(alike, limits)
                found = min(found, solved, key=lambda one: one.unreliability_high - one.unreliability_low)
            except TooLargeError:
                may_solve = False
        anchors[availability] = found.unreliability, found.unreliability_low, found.unreliability_high
    if anchors:
        # The deletion process takes over at the next point, so the values must lead up to its own.
        for index in np.flatnonzero(~vague & (grid >= grid[grid < min(anchors)].max(initial=0))):
            series = points.unreliability, points.unreliability_low, points.unreliability_high
            value, low, high = (float(one[index]) for one in series)
            anchors[float(grid[index])] = value, low, high
    return AnchoredCurve(**{part.name: getattr(curve, part.name) for part in fields(curve)}, anchors=anchors)


def nearest_availability(down: Floats) -> float:
    """The grid point, other than 0 and 1, whose unavailability is nearest by ratio to the mean of these."""
    inner = np.array(AVAILABILITIES[1:-1])
    mean = down.mean() if down.any() else 1e-3
    return float(inner[np.abs(np.log1p(-inner) - np.log(mean)).argmin()])


def _all_alike(problem: Problem, model: CurveModel, availability: float) -> Problem:
    down = float(complement(np.array([availability]))[0])
    return Problem(
        problem.link_ends,
        np.full(problem.link_count, down if model == "link" else 0.0),
        np.full(problem.node_count, down if model == "node" else 0.0),
        problem.terminals,
    )
