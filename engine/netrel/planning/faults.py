"""The story of one fault, for a what-if: what trips, what to open and close, and who waits."""

from collections.abc import Iterator

import numpy as np

from netrel.arrays import Flags
from netrel.errors import InputError
from netrel.measures import devices
from netrel.measures.study import Study
from netrel.network import Network
from netrel.network.editing import apply_changes, find_link
from netrel.options import Options
from netrel.options.changes import Changes
from netrel.results.what_if import Device, Fault


def with_fault(network: Network, changes: Changes, key: str, options: Options) -> Changes:
    """The changes, and the link of this name out; or if there is none, the node."""
    changed = apply_changes(network, changes, options)
    if key in changed.link_ids and key in map(str, changed.node_ids):
        raise InputError(
            f"Both a link and a node have the id {key!r}. Use --set-link {key}=0 or --set-node {key}=0."
        )
    try:
        find_link(changed, key)
    except InputError as no_link:
        try:
            changed.find_node(key)
        except InputError as no_node:
            raise InputError(f"{no_link} {no_node}") from None
        return changes.model_copy(update={"set_node": changes.set_node | {key: 0.0}})
    return changes.model_copy(update={"set_link": changes.set_link | {key: 0.0}})


def faults_of(changes: Changes, study: Study) -> Iterator[Fault]:
    """For each element of the changed network that the changes put out, as if it alone had failed."""
    network, problem, fitted = study.network, study.problem, study.problem.devices
    failed = [("link", find_link(network, key)) for key, up in changes.set_link.items() if up == 0]
    failed += [("node", network.find_node(key)) for key, up in changes.set_node.items() if up == 0]
    if not failed or fitted is None or problem.customers is None:
        return
    found = devices.measure(study)
    nodes = {name: np.asarray(column) for name, column in found.nodes.items() if name != "tiesToClose"}
    ids = np.array(list(map(str, network.node_ids)), dtype=object)

    def around(region: str, number: int, kinds: Flags) -> tuple[Device, ...]:
        is_inside = np.asarray(found.links[region]) == number
        is_edge = (nodes[region][problem.link_ends] == number) != is_inside[:, None]
        at = np.argwhere(is_edge & kinds & ~fitted.is_open)
        return tuple(
            Device(link=network.link_ids[link], node=ids[problem.link_ends[link, side]]) for link, side in at
        )

    for kind, at in failed:
        row = {name: column[at] for name, column in (found.links if kind == "link" else found.nodes).items()}
        tripped, waiting = (
            (row[f"{stage}First"] <= nodes[f"{stage}Order"]) & (nodes[f"{stage}Order"] <= row[f"{stage}Last"])
            for stage in ("trip", "repair")
        )
        # Only a breaker with supply behind it sees the fault.
        is_live = ((nodes["tripOrder"] >= 0) & ~tripped)[problem.link_ends].any(axis=1, keepdims=True)
        yield Fault.of(
            kind=kind,
            id=network.link_ids[at] if kind == "link" else ids[at],
            segment=row["segment"],
            tripped=around("zone", row["zone"], fitted.breaker & is_live),
            devices_to_open=around("segment", row["segment"], fitted.segment_bounds),
            ties_to_close=row["tiesToClose"] or (),
            off_until_switching=tuple(ids[tripped & ~waiting]),
            off_until_repair=tuple(ids[waiting]),
            customers_until_switching=problem.customers[tripped & ~waiting].sum(),
            customers_until_repair=problem.customers[waiting].sum(),
        )
