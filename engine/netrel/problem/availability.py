"""Each element's chance of being down and its faults a year, from its own data or else the default."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.distances import Distances
from netrel.options import Options
from netrel.results.notices import Notice, notice
from netrel.units import HOURS_PER_YEAR
from netrel.wording import counted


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
    return _derive(network.link_numbers, _link_outages(network, options), options, network.describe_link)


def repair_hours(network: Network, options: Options) -> tuple[Floats, Floats]:
    """Of the nodes, and of the links. NaN where unknown."""
    links, nodes = network.link_numbers("repairHours"), network.node_numbers("repairHours")
    return _first(nodes, options.repair_hours), _first(links, options.repair_hours)


def fault_rates(network: Network, options: Options, node_down: Floats, link_down: Floats) -> list[Floats]:
    """Faults a year of the nodes, and of the links. NaN for one that can fail and has no repair time."""
    columns = network.node_numbers, network.link_numbers
    outages = network.node_numbers("outagesPerYear"), _link_outages(network, options)
    rates = []
    for column, stated, down, repair in zip(
        columns, outages, (node_down, link_down), repair_hours(network, options), strict=True
    ):
        rate = faults_per_year(down, repair)
        if not (repair == 0).any():
            rates.append(rate)
            continue
        with np.errstate(divide="ignore"):
            stated = np.nan_to_num(_first(HOURS_PER_YEAR / column("mtbfHours"), stated), posinf=0)
        # A fault that is over at once costs no time, but still interrupts.
        is_momentary = (repair == 0) & np.isnan(_first(column("availability"), column("unavailability")))
        rates.append(np.where(is_momentary & (down == 0), stated, rate))
    return rates


def faults_per_year(down: Floats, repair: Floats | float) -> Floats:
    """8760 q / r. What is never up counts as absent, and has none."""
    with np.errstate(divide="ignore", invalid="ignore"):
        rate = np.where(np.asarray(repair) > 0, HOURS_PER_YEAR * down / repair, np.nan)
    return np.where((down == 0) | (down == 1), 0.0, rate)


def has_failure_data(network: Network, options: Options) -> tuple[Flags, Flags]:
    """For each node, and each link. A repair time alone is none, nor is a rate per km without a length."""
    has_rate = ~np.isnan(_link_outages(network, options))
    return _is_stated(network.node_numbers), _is_stated(network.link_numbers) | has_rate


def unmeasured_links(network: Network, options: Options) -> Flags:
    """The links whose only failure data is a rate per km, and that have no length to go with it."""
    has_rate = ~np.isnan(_rates_per_km(network, options))
    return has_rate & np.isnan(network.link_numbers("lengthKm")) & ~_is_stated(network.link_numbers)


def length_notices(network: Network, options: Options) -> tuple[Notice, ...]:
    """What became of the links that have a rate per km but no length."""
    if not _has_rates_per_km(network, options):
        return ()
    is_unknown = np.isnan(_lengths(network, options)[unmeasured_links(network, options)])
    outcomes = {
        "the straight line between the ends is taken, which understates the outages": (~is_unknown).sum(),
        "the ends' coordinates give no length either, so the default availability is taken": is_unknown.sum(),
    }
    return tuple(
        notice(
            "no-length",
            "possible",
            f"For {counted(count, 'link')} with a rate per km but no lengthKm, {outcome}.",
        )
        for outcome, count in outcomes.items()
        if count
    )


def _is_stated(column: Callable[[str], Floats]) -> Flags:
    names = ("availability", "unavailability", "mtbfHours", "outagesPerYear")
    return np.asarray(~np.isnan([column(name) for name in names]).all(axis=0))


def _has_rates_per_km(network: Network, options: Options) -> bool:
    return options.outages_per_km_year is not None or "outagesPerKmYear" in network.link_properties


def _link_outages(network: Network, options: Options) -> Floats:
    if not _has_rates_per_km(network, options):
        return network.link_numbers("outagesPerYear")
    by_length = _rates_per_km(network, options) * _lengths(network, options)
    return _first(network.link_numbers("outagesPerYear"), by_length)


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
    mtbf = column("mtbfHours")
    if not (has_rate := ~np.isnan(_first(mtbf, outages))).any():
        return stated
    repair = _first(column("repairHours"), options.repair_hours)
    with np.errstate(invalid="ignore"):
        from_mtbf = np.where(repair == 0, 0 * mtbf, repair / (mtbf + repair))
    from_outages = np.where(outages == 0, 0, outages * repair / (HOURS_PER_YEAR + outages * repair))
    derived = _first(stated, _first(from_mtbf, from_outages))
    incomplete = np.flatnonzero(np.isnan(derived) & has_rate)
    if incomplete.size:
        raise InputError(
            f"{element(int(incomplete[0]))} has a failure rate but no repair time. "
            "Give it repairHours, name their column with --columns repairHours=NAME, "
            "or set one for all with --repair-hours."
        )
    return derived


def _first(preferred: Floats, fallback: Floats | float | None) -> Floats:
    return preferred if fallback is None else np.where(np.isnan(preferred), fallback, preferred)
