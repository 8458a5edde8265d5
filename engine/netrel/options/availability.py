"""What is assumed of elements that have no failure data of their own."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from netrel.record import Record


def _as_fraction(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith("%"):
        return value.strip()[:-1].strip() + "e-2"
    if re.fullmatch(r"[2-9]\d(\.\d+)?|100(\.0+)?", str(value)):
        raise ValueError(f"give a fraction from 0 to 1, or a percentage with its sign: {value}%")
    return value


Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_as_fraction)]


class AvailabilityOptions(Record):
    link_availability: Probability = 0.999
    """Availability of links without data of their own, as 0.999 or 99.9%."""
    node_availability: Probability = 0.9999
    """Availability of nodes without data of their own."""
    outages_per_km_year: float | None = Field(default=None, ge=0)
    """Outages a year for each km, for links with a length, or coordinates, and no other failure data."""
    repair_hours: float | None = Field(default=None, ge=0)
    """Mean time to repair, for elements without their own. Failure rates and frequencies need it."""
    switching_hours: float = Field(default=1.0, ge=0)
    """With switches or ties: time to isolate a fault, or to close a tie, for elements without their own."""
