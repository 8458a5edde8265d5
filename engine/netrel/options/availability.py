"""What is assumed of elements that have no failure data of their own."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from netrel.options.failure_classes import FailureClass
from netrel.options.numbers import Amount, Hours, Minutes, as_fraction
from netrel.record import Record

Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(as_fraction)]


class AvailabilityOptions(Record):
    link_availability: Probability = 0.999
    """Availability of links without failure data, as 0.999 or 99.9%. For supply with rates it is 1."""
    node_availability: Probability = 0.9999
    """Availability of nodes without failure data. For supply, where links have rates, it is 1."""
    failure_classes: tuple[FailureClass, ...] | None = None
    """A CSV or xlsx table of failure data by class of asset, such as by kind, or by material and size."""
    outages_per_km_year: Amount[float | None] = Field(default=None, ge=0)
    """Outages a year for each km, for lines and pipes with a length or coordinates, and no failure data."""
    repair_hours: Hours[float | None] = Field(default=None, ge=0)
    """Mean time to repair, for elements without their own. Failure rates and frequencies need it."""
    switching_hours: Hours[float] = Field(default=1.0, ge=0)
    """With switches or ties: time to isolate a fault, or to close a tie, for elements without their own."""
    remote_minutes: Minutes[float] = Field(default=10.0, ge=0)
    """Time to work a device from afar, for links without their own remoteHours."""
