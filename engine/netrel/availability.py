"""Each element's chance of being down, from its own data or else the default."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from netrel.arrays import Flags, Floats
from netrel.distances import Distances
from netrel.errors import InputError
from netrel.network import Network
from netrel.options import Options
from netrel.results.estimate import MINUTES_PER_YEAR
from netrel.wording import counted

HOURS_PER_YEAR = MINUTES_PER_YEAR // 60


def complement(probability: ArrayLike) -> Floats:
    """1 − p for the decimal that was typed: 0.999999 gives 1e-6, not 1.00000000003e-6."""
    given = np.asarray(probability, dtype=np.float64)
    rounded = np.round(1 - given, 15)
    return np.where(1 - rounded == given, rounded, 1 - given)


def own_node_unavailability(network: Network, options: Options) -> Floats:
    """NaN for the nodes that have no failure data, and so take the default."""
    outages = network.node_numbers("outagesPerYear")
    return _derive(network.node_numbers, outages, options, network.describe_node)


def own_link_unavailability(network: Network, options: Options) -> Floats:
    """NaN for the links that have no failure data, and so take the default."""
    lengths = network.link_numbers("lengthKm")
    if (unmeasured := _unmeasured(network, options)).any():
        lengths = np.where(unmeasured, _straight_lengths(network, options), lengths)
    outages = _first(network.link_numbers("outagesPerYear"), _rates_per_km(network, options) * lengths)
    return _derive(network.link_numbers, outages, options, network.describe_link)


def length_warnings(network: Network, options: Options) -> tuple[str, ...]:
    """What became of the links that have a rate per km but no length."""
    if not (unmeasured := _unmeasured(network, options)).any():
        return ()
    is_unknown = np.isnan(_straight_lengths(network, options)[unmeasured])
    outcomes = {
        "the straight line between the ends is taken, which understates the outages": (~is_unknown).sum(),
        "an end has no coordinates either, so the default availability is taken": is_unknown.sum(),
    }
    return tuple(
        f"For {counted(count, 'link')} with a rate per km but no lengthKm, {outcome}."
        for outcome, count in outcomes.items()
        if count
    )


def _rates_per_km(network: Network, options: Options) -> Floats:
    return _first(network.link_numbers("outagesPerKmYear"), options.outages_per_km_year)


def _unmeasured(network: Network, options: Options) -> Flags:
    """The links whose only failure data is a rate per km, and that have no length to go with it."""
    lacking: Flags = ~np.isnan(_rates_per_km(network, options))
    for name in ("lengthKm", "availability", "unavailability", "mtbfHours", "outagesPerYear"):
        lacking &= np.isnan(network.link_numbers(name))
    return lacking


def _straight_lengths(network: Network, options: Options) -> Floats:
    return Distances(network, options.coordinate_unit).between(*network.link_ends.T)


def _derive(
    column: Callable[[str], Floats],
    outages: Floats,
    options: Options,
    element: Callable[[int], str],
) -> Floats:
    stated = _first(complement(column("availability")), column("unavailability"))
    repair = _first(column("repairHours"), options.repair_hours)
    mtbf = column("mtbfHours")
    with np.errstate(invalid="ignore"):
        from_mtbf = np.where(repair == 0, 0 * mtbf, repair / (mtbf + repair))
    from_outages = np.where(outages == 0, 0, outages * repair / (HOURS_PER_YEAR + outages * repair))
    derived = _first(stated, _first(from_mtbf, from_outages))
    incomplete = np.flatnonzero(np.isnan(derived) & ~np.isnan(_first(mtbf, outages)))
    if incomplete.size:
        raise InputError(
            f"{element(int(incomplete[0]))} has a failure rate but no repair time. "
            "Give it repairHours, name their column with --columns repairHours=NAME, "
            "or set one for all with --repair-hours."
        )
    return derived


def _first(preferred: Floats, fallback: Floats | float | None) -> Floats:
    return preferred if fallback is None else np.where(np.isnan(preferred), fallback, preferred)
