"""How long it takes to isolate each element's fault, or to close a tie."""

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.network import Network
from netrel.network.devices import Devices
from netrel.options import Options
from netrel.problem.availability import repair_hours
from netrel.wording import counted


def switching_and_repair(
    network: Network, options: Options, devices: Devices, faults: Floats, group_links: Integers
) -> tuple[Floats, tuple[str, ...]]:
    """Both times for each element and last for any new link, and what was assumed.

    A risk group takes the switching time of its slowest link.
    """
    own = np.concatenate([network.link_numbers("switchingHours"), network.node_numbers("switchingHours")])
    hours = np.zeros((len(faults) + 1, 2))
    hours[-1, 0] = options.switching_hours
    hours[: len(own), 0] = np.where(np.isnan(own), options.switching_hours, own)
    hours[:, 1] = options.repair_hours or 0
    hours[: len(own), 1] = np.nan_to_num(np.concatenate(repair_hours(network, options)))
    if len(group_links):
        np.maximum.at(hours[:, 0], len(own) + group_links[:, 1], hours[group_links[:, 0], 0])

    if not (devices.breaker.any() or devices.is_tie.any()):
        return hours, ()
    if np.isnan(faults).any():
        return hours, (
            "Without every repair time, the interruptions that last only until switching are left out, "
            "so the time without supply is understated.",
        )
    matters = faults[: len(own)] > 0
    matters[: network.link_count] |= devices.is_tie
    if not (count := int(np.count_nonzero(matters & np.isnan(own)))):
        return hours, ()
    taken = f"taken as {options.switching_hours:g} h (--switching-hours)"
    return hours, (f"No switching time for {counted(count, 'element')}: {taken}.",)
