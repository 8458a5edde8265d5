"""What is assumed of elements that have no failure data of their own."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from netrel.record import Record


def _without_percent_sign(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith("%"):
        return value.strip()[:-1].strip() + "e-2"
    return value


Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_without_percent_sign)]


class AvailabilityOptions(Record):
    link_availability: Probability = 0.999
    """Availability of links without data of their own, as 0.999 or 99.9%."""
    node_availability: Probability = 0.9999
    """Availability of nodes without data of their own."""
    outages_per_km_year: float | None = Field(default=None, ge=0)
    """Outages a year for each km, for links that have a length and no other failure data."""
    repair_hours: float | None = Field(default=None, ge=0)
    """Mean time to repair, for elements that have a failure rate and no repair time."""
