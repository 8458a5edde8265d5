"""How the customer indices are counted, and for which parts of the network."""

from pydantic import Field

from netrel.options.numbers import Minutes
from netrel.record import Record


class MomentaryOptions(Record):
    momentary_minutes: Minutes[float] = Field(default=5.0, ge=0)
    """Interruptions up to this long count in MAIFI and not in SAIFI. With 0, all count in SAIFI."""


class IndexOptions(MomentaryOptions):
    areas: str | None = Field(default=None, min_length=1)
    """A node property, such as region, for whose values the indices are given too. Or feeder."""
