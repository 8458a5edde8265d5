"""What must be said when the terminals make the question an empty one."""

import numpy as np

from netrel.arrays import Flags
from netrel.network import Network
from netrel.network.naming import distinct_name
from netrel.options.condition import ConditionOptions


def lone_terminal_notice(
    network: Network, terminals: Flags | None, has_sources: bool, options: ConditionOptions
) -> str | None:
    """None unless there is just one terminal, and no condition that makes it depend on other nodes."""
    if terminals is None or terminals.sum() != 1 or options.min_component_size or options.min_survivors:
        return None
    name = distinct_name(network, int(np.argmax(terminals)))
    without = "how well the sources supply the network" if has_sources else "whether all nodes stay connected"
    return (
        f"The only terminal is {name}, so the reliability says only how often {name} itself is up, whatever "
        f"happens to the links. Add a second terminal that it must reach, or have none to see {without}."
    )
