"""What must be said when the terminals make the question an empty one."""

import numpy as np

from netrel.arrays import Flags
from netrel.network import Network
from netrel.network.naming import distinct_name
from netrel.options import Options
from netrel.results.notices import Notice, notice


def lone_terminal_notices(network: Network, terminals: Flags | None, options: Options) -> tuple[Notice, ...]:
    """Nothing unless there is just one terminal, and no condition that makes it depend on other nodes."""
    if terminals is None or terminals.sum() != 1 or options.min_component_size or options.min_survivors:
        return ()
    name = distinct_name(network, int(np.argmax(terminals)))
    has_sources = options.sources or np.any(network.node_properties.get("isSource", False))
    without = "how well the sources supply the network" if has_sources else "whether all nodes stay connected"
    words = (
        f"The only terminal is {name}, so the reliability says only how often {name} itself is up, whatever "
        "happens to the links."
    )
    remedy = f"Add a second terminal that it must reach, or have none to see {without}."
    return (notice("lone-terminal", "possible" if options.services else "decisive", words, remedy),)
