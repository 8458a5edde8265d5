"""CINELDI's reference system says how long a temporary fault lasts, and not which breakers reclose."""

from dataclasses import replace

from netrel.formats.columns.names import is_declined
from netrel.network import Network
from netrel.network.properties import plain_values
from netrel.options.reading import ReadingOptions

_MOMENT_HOURS = 5 / 60


def with_reclosers(network: Network, options: ReadingOptions) -> Network:
    """No crew clears a fault within minutes, so the breakers must close again by themselves."""
    links = network.link_properties
    if not links.keys() >= {"r_temp", "temporaryPerYear", "breakerAt"} or "recloserAt" in links:
        return network
    hours = [cell for cell in plain_values(links["r_temp"]) if cell is not None]
    are_moments = all(isinstance(cell, int | float) and cell <= _MOMENT_HOURS for cell in hours)
    if not (hours and are_moments) or is_declined("recloserAt", options):
        return network
    notice = (
        "The breakers are taken as reclosers, since 'r_temp' says that temporary faults end within five "
        "minutes. If that is not meant, say --columns recloserAt=none."
    )
    columns = {**links, "recloserAt": links["breakerAt"]}
    return replace(network, link_properties=columns, notices=(*network.notices, notice))
