"""With breakers, switches or ties: the segment and the zone of each element."""

from netrel.measures.study import Findings, Study
from netrel.network.devices import regions
from netrel.network.properties import DEVICE_PROPERTIES
from netrel.results.notices import notice


def findings(study: Study) -> Findings:
    network, devices = study.network, study.devices
    if devices is None or study.segments is None:
        return Findings()
    count, nothing = network.node_count, [None] * network.link_count
    labels = {"segment": study.segments, "zone": regions(network.link_ends, count, devices.zone_bounds)}
    words = "Devices and ties bear only on supply, which needs sources."
    return Findings(
        nodes={name: label[:count] for name, label in labels.items()},
        links={name: label[count:] for name, label in labels.items()}
        | {name: network.link_properties.get(name, nothing) for name in DEVICE_PROPERTIES}
        | {"normallyOpen": devices.is_tie},
        notices=(notice("devices-unused", "decisive", words, "Name them with {sources}."),)
        * (study.sources is None),
    )
