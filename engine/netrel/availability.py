"""Each element's chance of being down, from its own data or else the default."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.network import Network
from netrel.options.availability import AvailabilityOptions
from netrel.results.estimate import MINUTES_PER_YEAR

HOURS_PER_YEAR = MINUTES_PER_YEAR // 60


def complement(probability: ArrayLike) -> Floats:
    """1 − p for the decimal that was typed: 0.999999 gives 1e-6, not 1.00000000003e-6."""
    given = np.asarray(probability, dtype=np.float64)
    rounded = np.round(1 - given, 15)
    return np.where(1 - rounded == given, rounded, 1 - given)


def own_node_unavailability(network: Network, options: AvailabilityOptions) -> Floats:
    """NaN for the nodes that have no failure data, and so take the default."""
    outages = network.node_numbers("outagesPerYear")
    return _derive(network.node_numbers, outages, options, network.describe_node)


def own_link_unavailability(network: Network, options: AvailabilityOptions) -> Floats:
    """NaN for the links that have no failure data, and so take the default."""
    rate = _first(network.link_numbers("outagesPerKmYear"), options.outages_per_km_year)
    outages = _first(network.link_numbers("outagesPerYear"), rate * network.link_numbers("lengthKm"))
    return _derive(network.link_numbers, outages, options, network.describe_link)


def _derive(
    column: Callable[[str], Floats],
    outages: Floats,
    options: AvailabilityOptions,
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
            "Give it repairHours, or set one for all with --repair-hours."
        )
    return derived


def _first(preferred: Floats, fallback: Floats | float | None) -> Floats:
    return preferred if fallback is None else np.where(np.isnan(preferred), fallback, preferred)
