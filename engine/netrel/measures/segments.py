"""With breakers, switches or ties: the segment and the zone of each element."""

from netrel.measures.study import Findings, Study
from netrel.network.devices import ids_at, regions
from netrel.results.notices import notice


def findings(study: Study) -> Findings:
    network, devices = study.network, study.devices
    if devices is None or study.segments is None:
        return Findings()
    count, fitted = network.node_count, {"breakerAt": devices.breaker, "switchAt": devices.switch}
    further = {"recloserAt": devices.recloser, "remoteAt": devices.remote, "openAt": devices.is_open}
    fitted |= {name: flags for name, flags in further.items() if flags.any()}
    labels = {"segment": study.segments, "zone": regions(network.link_ends, count, devices.zone_bounds)}
    words = "Devices and ties bear only on supply, which needs sources."
    return Findings(
        nodes={name: label[:count] for name, label in labels.items()},
        links={name: label[count:] for name, label in labels.items()}
        | {name: ids_at(network, flags) for name, flags in fitted.items()}
        | {"normallyOpen": devices.is_tie},
        notices=(notice("devices-unused", "decisive", words, "Name them with {sources}."),)
        * (study.sources is None),
    )
