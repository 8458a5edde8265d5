"""Each element's chance of being down, from its own data or else the default."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.distances import Distances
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
    by_length = _rates_per_km(network, options) * _lengths(network, options)
    outages = _first(network.link_numbers("outagesPerYear"), by_length)
    return _derive(network.link_numbers, outages, options, network.describe_link)


def has_failure_data(network: Network, options: Options) -> tuple[Flags, Flags]:
    """For each node, and each link. A repair time alone is none, nor is a rate per km without a length."""
    by_length = _rates_per_km(network, options) * _lengths(network, options)
    return _is_stated(network.node_numbers), _is_stated(network.link_numbers) | ~np.isnan(by_length)


def unmeasured_links(network: Network, options: Options) -> Flags:
    """The links whose only failure data is a rate per km, and that have no length to go with it."""
    has_rate = ~np.isnan(_rates_per_km(network, options))
    return has_rate & np.isnan(network.link_numbers("lengthKm")) & ~_is_stated(network.link_numbers)


def length_warnings(network: Network, options: Options) -> tuple[str, ...]:
    """What became of the links that have a rate per km but no length."""
    is_unknown = np.isnan(_lengths(network, options)[unmeasured_links(network, options)])
    outcomes = {
        "the straight line between the ends is taken, which understates the outages": (~is_unknown).sum(),
        "an end has no coordinates either, so the default availability is taken": is_unknown.sum(),
    }
    return tuple(
        f"For {counted(count, 'link')} with a rate per km but no lengthKm, {outcome}."
        for outcome, count in outcomes.items()
        if count
    )


def _is_stated(column: Callable[[str], Floats]) -> Flags:
    names = ("availability", "unavailability", "mtbfHours", "outagesPerYear")
    return np.asarray(~np.isnan([column(name) for name in names]).all(axis=0))


def _rates_per_km(network: Network, options: Options) -> Floats:
    return _first(network.link_numbers("outagesPerKmYear"), options.outages_per_km_year)


def _lengths(network: Network, options: Options) -> Floats:
    """With the straight line for each unmeasured link, where its ends have coordinates."""
    lengths, unmeasured = network.link_numbers("lengthKm"), unmeasured_links(network, options)
    if not unmeasured.any():
        return lengths
    straight = Distances(network, options.coordinate_unit).between(*network.link_ends.T)
    return np.where(unmeasured, straight, lengths)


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
