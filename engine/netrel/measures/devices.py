"""With breakers, switches or ties: the segments and zones, and what each fault does."""

import numpy as np

from netrel.arrays import Flags
from netrel.measures.study import Findings, Study
from netrel.network.devices import regions
from netrel.network.naming import some_names
from netrel.network.properties import DEVICE_PROPERTIES, Column
from netrel.supply.model import SegmentModel
from netrel.supply.regions import Regions
from netrel.supply.restoration import outage_ranges, ties_to_close


def measure(study: Study) -> Findings:
    network, problem, devices = study.network, study.problem, study.problem.devices
    if devices is None or study.segments is None:
        return Findings()
    count, nothing = problem.node_count, [None] * problem.link_count
    labels = {"segment": study.segments, "zone": regions(problem.link_ends, count, devices.zone_bounds)}
    found = Findings(
        nodes={name: label[:count] for name, label in labels.items()},
        links={name: label[count:] for name, label in labels.items()}
        | {name: network.link_properties.get(name, nothing) for name in DEVICE_PROPERTIES}
        | {"normallyOpen": devices.is_tie},
    )
    if problem.sources is None:
        notice = "Devices and ties bear only on supply, which needs sources. Name them with --sources."
        return found | Findings(notices=(notice,))
    assert isinstance(study.supply, SegmentModel)
    study.runner.report("What each fault does")
    return found | _faults(study, study.supply.segments, Regions.zones(problem))


def _faults(study: Study, segments: Regions, zones: Regions) -> Findings:
    ids, links = study.network.link_ids, study.problem.link_count
    closing = {
        segment: [ids[tie] for tie in ties]
        for segment, ties in ties_to_close(study.problem, segments).items()
    }
    trip_order, trip_first, trip_last = outage_ranges(zones, zones.ties_open)
    repair_order, repair_first, repair_last = outage_ranges(segments, segments.ties_closed)
    columns: dict[str, Column] = {
        "tiesToClose": list(map(closing.get, segments.of_part.tolist())),
        "tripFirst": trip_first,
        "tripLast": trip_last,
        "repairFirst": repair_first,
        "repairLast": repair_last,
    }
    return Findings(
        nodes={name: column[links:] for name, column in columns.items()}
        | {"tripOrder": trip_order, "repairOrder": repair_order},
        links={name: column[:links] for name, column in columns.items()},
        notices=_fed_by_ties(study, (trip_order < 0) & (repair_order >= 0)),
    )


def _fed_by_ties(study: Study, nodes: Flags) -> tuple[str, ...]:
    assert study.problem.customers is not None
    assert study.problem.demand is not None
    if not (nodes := nodes & (study.problem.customers + study.problem.demand > 0)).any():
        return ()
    return (
        f"Only a tie feeds {some_names(study.network, np.flatnonzero(nodes))}, so every fault in the network "
        "counts as an interruption there. If the tie is closed in normal running, set normallyOpen to false.",
    )
