"""What several sets of new links would gain, judged on the same states."""

import numpy as np

from netrel.arrays import Floats, Words
from netrel.kernels.bits import ALL_LANES, NO_LANES, unpacked
from netrel.runner import Arrays, Piece, divisible
from netrel.sampling.batches import Batch, sampled_batches
from netrel.sampling.cut_off import add_surprises
from netrel.sampling.layout import Layout
from netrel.sampling.reach import main_part, spread, supplied


@divisible
def sum_gains(shared: Arrays, piece: Piece) -> Arrays:
    """Sums over pairs of samples of each set's gain, of its square, and of its product with the first's.

    `shared` holds a `Layout` with all the new links, and a `Forcing`. "new_links" numbers those links, and
    "is_chosen" has a row of flags for each set. With "sources", the gain is in the nodes' "worth" supplied.
    Without, it is 1 where the network comes to work.
    """
    layout, new_links = Layout.within(shared), shared["new_links"]
    ends, sums = layout.tails.reshape(-1, 2)[new_links], np.zeros((3, len(shared["is_chosen"])))
    for batch in sampled_batches(shared, piece):
        usable = batch.usable.copy()
        usable[new_links] = NO_LANES
        if "sources" in shared:
            before = supplied(layout.graph, batch.up, usable, shared["sources"])
        else:
            before = main_part(layout.graph, batch.up, usable)[1]
        lost, gains = _lost(shared, layout, batch, before, before), []
        for is_chosen in shared["is_chosen"]:
            usable[new_links], after = batch.usable[new_links] * is_chosen[:, None], before.copy()
            spread(layout.graph, batch.up, usable, after, ends[is_chosen])
            gain = batch.weight * (lost - _lost(shared, layout, batch, before, after))
            gains.append(gain[::2] + gain[1::2])
        pairs = np.array(gains)
        sums += np.sum([pairs, pairs**2, pairs * pairs[0]], axis=2)
    return {"sums": sums}


def _lost(shared: Arrays, layout: Layout, batch: Batch, before: Words, reached: Words) -> Floats:
    """In each lane. Supply is counted from `before`, so that a small gain keeps its digits."""
    if "sources" in shared:
        lost, by_node = np.zeros(len(batch.weight)), np.zeros(layout.node_count)
        add_surprises(before, reached, batch.weight, shared["worth"], by_node, by_node, lost)
        return lost
    needed = ALL_LANES if layout.has_terminals[0] else batch.up[: layout.node_count]
    return unpacked(np.bitwise_or.reduce((needed & ~reached)[layout.required])).astype(np.float64)
