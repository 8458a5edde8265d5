"""What is assumed of elements that have no failure data of their own."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from netrel.options.numbers import Amount, Hours, as_fraction
from netrel.record import Record

Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(as_fraction)]


class AvailabilityOptions(Record):
    link_availability: Probability = 0.999
    """Availability of links without data of their own, as 0.999 or 99.9%."""
    node_availability: Probability = 0.9999
    """Availability of nodes without data of their own."""
    outages_per_km_year: Amount[float | None] = Field(default=None, ge=0)
    """Outages a year for each km, for links with a length, or coordinates, and no other failure data."""
    repair_hours: Hours[float | None] = Field(default=None, ge=0)
    """Mean time to repair, for elements without their own. Failure rates and frequencies need it."""
    switching_hours: Hours[float] = Field(default=1.0, ge=0)
    """With switches or ties: time to isolate a fault, or to close a tie, for elements without their own."""
