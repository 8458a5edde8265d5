"""Each element's chance of being down and its faults a year, from its failure data."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from netrel.arrays import Flags, Floats
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.distances import Distances
from netrel.network.editing import usual_repair
from netrel.network.selecting import KIND, Selector
from netrel.options import Options
from netrel.problem.failure_data import PER_KM, STATED, both_kinds, classes_of, failure_data
from netrel.results.notices import Notice, notice
from netrel.units import HOURS_PER_YEAR
from netrel.wording import counted

PERFECT_NEW_LINK = notice(
    "perfect-new-link",
    "possible",
    "A new link without failure data is taken never to fail, which overstates its gain.",
    "Give {newLinkAvailability} or {outagesPerKmYear}.",
)


def complement(probability: ArrayLike) -> Floats:
    """1 − p for the decimal that was typed: 0.999999 gives 1e-6, not 1.00000000003e-6."""
    given = np.asarray(probability, dtype=np.float64)
    rounded = np.round(1 - given, 15)
    return np.where(1 - rounded == given, rounded, 1 - given)


def own_node_unavailability(network: Network, options: Options) -> Floats:
    """NaN for the nodes that have no failure data, and so take the default."""
    column = failure_data(network, options, "node").numbers
    return _derive(column, column("outagesPerYear"), options, network.describe_node)


def own_link_unavailability(network: Network, options: Options) -> Floats:
    """NaN for the links that have no failure data, and so take the default."""
    column = failure_data(network, options, "link").numbers
    return _derive(column, _link_outages(network, options), options, network.describe_link)


def new_link_unavailability(network: Network, options: Options) -> Callable[[Floats], Floats]:
    """By length, that of a link which is added with no data of its own. NaN where it takes the default."""
    stated = usual_repair(network, "link", options) | {KIND: Selector(network, "link").usual_kind}
    columns = {name: [value] for name, value in stated.items()}
    link = Network("ab", np.array([0, 1]), (), {}, columns, failure_classes=classes_of(network, options))
    column = failure_data(link, options, "link").numbers
    repair = _first(column("repairHours"), options.repair_hours)
    fixed = _first(complement(column("availability")), column("unavailability"))
    if not np.isnan(repair[0]):
        fixed = _derive(column, column("outagesPerYear"), options, link.describe_link)
    hours_per_km = float((column(PER_KM) * repair)[0])
    if np.isnan(hours_per_km) or not np.isnan(fixed[0]):
        return lambda km: np.full(len(km), fixed[0])
    return lambda km: hours_per_km * km / (HOURS_PER_YEAR + hours_per_km * km)


def repair_hours(network: Network, options: Options) -> tuple[Floats, Floats]:
    """Of the nodes, and of the links. NaN where unknown."""
    nodes, links = (data.numbers("repairHours") for data in both_kinds(network, options))
    return _first(nodes, options.repair_hours), _first(links, options.repair_hours)


def fault_rates(network: Network, options: Options, node_down: Floats, link_down: Floats) -> list[Floats]:
    """Faults a year of the nodes, and of the links. NaN for one that can fail and has no repair time."""
    columns = [data.numbers for data in both_kinds(network, options)]
    outages = columns[0]("outagesPerYear"), _link_outages(network, options)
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


def temporary_faults(network: Network, options: Options) -> tuple[Floats, tuple[Notice, ...]]:
    """Those a year of each node and then each link, and what was assumed of the lengths."""
    own, per_km = network.link_numbers("temporaryPerYear"), network.link_numbers("temporaryPerKmYear")
    lengths, notices = network.link_numbers("lengthKm"), []
    if (lacking := np.isnan(own) & (per_km > 0) & np.isnan(lengths)).any():
        straight = Distances(network, options.coordinate_unit).between(*network.link_ends.T)
        lengths = np.where(lacking & Selector(network, "link").have_length, straight, lengths)
        words = (
            f"For {counted(lacking.sum(), 'link')} with temporary faults per km but no lengthKm, the "
            f"straight line between the ends is taken. Those that have none, and are left out: "
            f"{np.isnan(lengths[lacking]).sum():,}."
        )
        notices.append(notice("no-length", "possible", words))
    rates = np.append(network.node_numbers("temporaryPerYear"), _first(own, per_km * lengths))
    return np.nan_to_num(rates), tuple(notices)


def faults_per_year(down: Floats, repair: Floats | float) -> Floats:
    """8760 q / r. What is never up counts as absent, and has none."""
    with np.errstate(divide="ignore", invalid="ignore"):
        rate = np.where(np.asarray(repair) > 0, HOURS_PER_YEAR * down / repair, np.nan)
    return np.where((down == 0) | (down == 1), 0.0, rate)


def has_failure_data(network: Network, options: Options) -> tuple[Flags, Flags]:
    """For each node, and each link. A repair time alone is none, nor is a rate per km without a length."""
    nodes, links = (_is_stated(data.numbers) for data in both_kinds(network, options))
    return nodes, links | ~np.isnan(_link_outages(network, options))


def links_have_rates(network: Network, options: Options) -> bool:
    """Whether any says how often it fails, and not merely for what share of the time."""
    mtbf = failure_data(network, options, "link").numbers("mtbfHours")
    return not np.isnan(_first(mtbf, _link_outages(network, options))).all()


def unmeasured_links(network: Network, options: Options) -> Flags:
    """The links whose only failure data is a rate per km, and that have no length to go with it."""
    column = failure_data(network, options, "link").numbers
    return ~np.isnan(column(PER_KM)) & np.isnan(network.link_numbers("lengthKm")) & ~_is_stated(column)


def length_notices(network: Network, options: Options) -> tuple[Notice, ...]:
    """What became of the links that have a rate per km but no length."""
    if not failure_data(network, options, "link").gives(PER_KM):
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
    return np.asarray(~np.all([np.isnan(column(name)) for name in STATED], axis=0))


def _link_outages(network: Network, options: Options) -> Floats:
    data = failure_data(network, options, "link")
    if not data.gives(PER_KM):
        return data.numbers("outagesPerYear")
    return _first(data.numbers("outagesPerYear"), data.numbers(PER_KM) * _lengths(network, options))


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
            "Give it or its class repairHours, name their column with --columns repairHours=NAME, "
            "or set one for all with --repair-hours."
        )
    return derived


def _first(preferred: Floats, fallback: Floats | float | None) -> Floats:
    return preferred if fallback is None else np.where(np.isnan(preferred), fallback, preferred)
