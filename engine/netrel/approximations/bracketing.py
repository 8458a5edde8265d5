"""The root of a function between two points. Importing SciPy's solvers takes longer than a small analysis."""

import sys
from collections.abc import Callable


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float = 1e-15
) -> float:
    """The function must not have the same sign at both ends.

    Chandrupatla's method: inverse quadratic interpolation where that is safe, and otherwise bisection.
    """
    new, across = float(low), float(high)
    at_new, at_across, share = function(new), function(across), 0.5
    while True:
        best = new if abs(at_new) <= abs(at_across) else across
        margin = tolerance / 2 + sys.float_info.epsilon * abs(best)
        if at_new == 0 or at_across == 0 or abs(across - new) <= 2 * margin:
            return best
        least = margin / abs(across - new)
        point = new + min(max(share, least), 1 - least) * (across - new)
        value = function(point)
        if (value > 0) == (at_new > 0):
            old, at_old = new, at_new
        else:
            old, at_old, across, at_across = across, at_across, new, at_new
        new, at_new, share = point, value, 0.5
        along, rise = (new - across) / (old - across), (at_new - at_across) / (at_old - at_across)
        if rise * rise < along and (1 - rise) * (1 - rise) < 1 - along:
            share = at_new / (at_across - at_new) * at_old / (at_across - at_old)
            share += (
                (old - new) / (across - new) * at_new / (at_old - at_new) * at_across / (at_old - at_across)
            )
