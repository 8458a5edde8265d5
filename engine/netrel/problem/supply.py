"""Problems about supply: where it comes from, what depends on it, and the devices on its way."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from netrel.arrays import Flags, Floats, Integers
from netrel.errors import InputError
from netrel.network import Network
from netrel.network.devices import Devices
from netrel.network.naming import MOST_NAMED
from netrel.network.properties import Range, numbers
from netrel.options import Options
from netrel.problem.availability import repair_hours
from netrel.problem.problem import Problem, chosen_nodes
from netrel.results.notices import Notice, notice
from netrel.wording import counted, listing

_COUNT = Range(0, math.inf, "how many customers it serves")


@dataclass(frozen=True, eq=False, kw_only=True)
class SupplyProblem(Problem):
    """How much demand is down, or has no path to a source that is up?"""

    sources: Flags
    demand: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class SwitchedProblem(SupplyProblem):
    """The same, where a fault takes out all that lies between breakers, switches and open ends."""

    device_flags: Flags
    """`Devices` as one array, with a last row for any link that is added."""
    fault_hours: Floats
    """The switching, repair and remote time of each element, and last of any link that is added."""
    temporary: Floats
    """Temporary faults a year of each element."""

    @property
    def devices(self) -> Devices:
        return Devices(*self.device_flags[:, :-1])

    @property
    def switching_hours(self) -> Floats:
        return self.fault_hours[:-1, 0]

    @property
    def repair_hours(self) -> Floats:
        return self.fault_hours[:-1, 1]

    @property
    def remote_hours(self) -> Floats:
        """Of each link."""
        return self.fault_hours[self.node_count : self.first_group, 2]

    @property
    def closing_hours(self) -> Floats:
        """Of each link, if it is a tie."""
        return np.where(self.devices.is_remote_tie, self.remote_hours, self.by_kind(self.switching_hours)[1])

    def with_links(self, ends: Integers, down: Floats, km: Floats | None = None) -> Self:
        """The new links' devices isolate them, so that their faults need no switching."""
        flags, hours, places = self.device_flags, self.fault_hours, [self.first_group] * len(ends)
        return replace(
            super().with_links(ends, down),
            device_flags=np.concatenate([flags, flags[:, -1:].repeat(len(ends), axis=1)], axis=1),
            fault_hours=np.insert(hours, places, hours[-1], axis=0),
            temporary=np.insert(self.temporary, places, 0),
        )

    def with_switches(self, ends: Iterable[tuple[int, int]]) -> Self:
        """Each as a link, and 0 or 1 for one of its ends. A tie may then be open there too."""
        flags = self.device_flags.copy()
        fitted = Devices(*flags)
        for link, side in ends:
            fitted.switch[link, side] = True
            if fitted.is_open[link].any() and not fitted.stays_as_stated[link, side]:
                # A switch that only its remote control implies does not move the open point.
                fitted.is_open[link] &= fitted.breaker[link] | fitted.switch[link]
                fitted.is_open[link, side] = True
        return replace(self, device_flags=flags)


def sources_of(network: Network, options: Options) -> Flags | None:
    """Those that the options name, or else those that the network marks, if any."""
    if options.sources is None and np.any(network.node_properties.get("isSource", False)):
        return np.array(network.node_properties["isSource"], dtype=np.bool_)
    return chosen_nodes(network, options.sources)


def demand_and_customers(network: Network, sources: Flags) -> tuple[Floats, Floats, tuple[Notice, ...]]:
    """Those of each node, and what was assumed. Without any demand, each node that is no source has 1."""
    demand, customers = np.nan_to_num(network.node_numbers("demand")), np.zeros(network.node_count)
    notices = []
    if "customers" in network.node_properties:
        # A column of that name may list who they are, which must not stop the analysis.
        try:
            column = network.node_properties["customers"]
            customers = np.nan_to_num(numbers("customers", column, _COUNT, network.describe_node))
        except InputError as error:
            notices.append(
                notice("bad-customers", "decisive", f"The customers property is not used. {error}")
            )
    if not demand.any():
        demand = (~sources).astype(np.float64)
        if customers.any():
            words = (
                "No node has a demand, so the weak points and the plan count each node that is no source "
                "as 1."
            )
            notices.append(
                notice("no-demand", "possible", words, "To go by customers, give them as the demand too.")
            )
    if not customers.any():
        customers = (demand > 0).astype(np.float64)
        words = "No node has a number of customers, so each node with demand counts as one."
        notices.append(notice("no-customers", "possible", words))
    return demand, customers, tuple(notices)


def switching_and_repair(
    network: Network, options: Options, problem: Problem, devices: Devices, temporary: Floats
) -> tuple[Floats, tuple[Notice, ...]]:
    """The `fault_hours`, and what was assumed. A risk group takes the switching time of its slowest link."""
    own = np.concatenate([network.node_numbers("switchingHours"), network.link_numbers("switchingHours")])
    hours, (links, groups) = np.zeros((len(problem.down) + 1, 3)), problem.group_links.T
    hours[-1, 0] = options.switching_hours
    hours[: len(own), 0] = np.where(np.isnan(own), options.switching_hours, own)
    hours[:, 1] = options.repair_hours or 0
    hours[: len(own), 1] = np.nan_to_num(np.concatenate(repair_hours(network, options)))
    np.maximum.at(hours[:, 0], len(own) + groups, hours[network.node_count + links, 0])
    remote = network.link_numbers("remoteHours")
    hours[network.node_count : len(own), 2] = np.where(np.isnan(remote), options.remote_minutes / 60, remote)

    notices, matters = list(_control_notices(network, options, devices)), temporary[: len(own)] > 0
    if devices.breaker.any() or devices.is_tie.any():
        if (faults := problem.known_faults) is None:
            words = (
                "Without every repair time, the interruptions that last only until switching are left out, "
                "so the time without supply is understated."
            )
            return hours, (notice("switching-left-out", "decisive", words, "Give {repairHours}."), *notices)
        matters |= faults[: len(own)] > 0
        matters[network.node_count :] |= devices.is_tie & ~devices.is_remote_tie
    if count := int(np.count_nonzero(matters & np.isnan(own))):
        words = f"No switching time for {counted(count, 'element')}: taken as {options.switching_hours:g} h."
        notices.append(notice("default-switching", "possible", words, "Set another with {switchingHours}."))
    return hours, tuple(notices)


def _control_notices(network: Network, options: Options, devices: Devices) -> Iterator[Notice]:
    is_remote, has_time = devices.remote.any(axis=1), ~np.isnan(network.link_numbers("remoteHours"))
    if count := int(np.count_nonzero(is_remote & ~has_time)):
        words = (
            f"No remoteHours for {counted(count, 'link')} with remote control: taken as "
            f"{options.remote_minutes:g} minutes."
        )
        yield notice("default-remote", "possible", words, "Set another with {remoteMinutes}.")
    if is_remote.any() and not (devices.breaker.any() or devices.is_tie.any()):
        words = (
            "Remote control changes nothing here: with no breaker, every fault counts as isolated at once."
        )
        yield notice("remote-unused", "decisive", words, "Give the breakers that there are.")
    doubts = {
        "half-remote-tie": (
            (devices.remote & devices.is_open).any(axis=1) & ~devices.is_remote_tie,
            "Ties with remote control at only one of their two open ends, which wait for the crew",
            "If they are open at one end only, give it as openAt.",
        ),
        "remote-hours-unused": (
            has_time & ~is_remote,
            "Links whose remoteHours is not used, since they have no remote device",
            "Give its end as remoteAt.",
        ),
        "open-end-unused": (
            devices.stays_as_stated[:, 0] & ~devices.is_tie,
            "Links whose openAt is not used, since their normallyOpen is false",
            "",
        ),
    }
    for code, (chosen, words, remedy) in doubts.items():
        if len(links := np.flatnonzero(chosen)):
            names = listing([network.link_ids[link] for link in links[:MOST_NAMED]], len(links))
            yield notice(code, "possible", f"{words}: {names}.", remedy)
