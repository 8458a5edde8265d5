"""The customer indices of IEEE 1366."""

import numpy as np

from netrel.arrays import Floats
from netrel.results.elements import Causes, Supply
from netrel.results.estimate import Measure, around, scaled, weakest
from netrel.results.summary import Outages
from netrel.units import HOURS_PER_YEAR


def customer_indices(customers: Floats, supply: Supply, causes: Causes | None) -> Outages | None:
    """None without customers. The nodes' errors are added up, which holds however they are related."""
    if not (count := float(customers.sum())):
        return None
    shares, lost = customers / count, supply.demand_not_supplied
    unavailability = around(min(float(shares @ supply.unsupplied), 1.0), shares @ supply.errors, lost.method)
    unavailability = unavailability.model_copy(update={"high": min(unavailability.high, 1.0)})
    saidi, saifi, maifi = scaled(unavailability, HOURS_PER_YEAR), None, None
    if causes is not None and not np.isnan(causes.interruptions).any():
        saifi = around(shares @ causes.interruptions, shares @ causes.interruption_errors, causes.method)
        if causes.momentary is not None:
            maifi = around(shares @ causes.momentary[0], shares @ causes.momentary[1], causes.method)
    return Outages(
        maifi=maifi,
        saifi=saifi,
        saidi_hours=saidi,
        caidi_hours=_ratio(saidi, saifi) if saifi and saifi.low else None,
        asai=scaled(unavailability, -1, 1),
        energy_not_supplied=scaled(lost, HOURS_PER_YEAR),
        customer_count=count,
    )


def _ratio(one: Measure, other: Measure) -> Measure:
    value, low, high = one.value / other.value, one.low / other.high, one.high / other.low
    return Measure(value=value, low=low, high=high, method=weakest([one.method, other.method]))
