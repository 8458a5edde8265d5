"""Links worth adding."""

from netrel.record import Record


class Recommendation(Record):
    rank: int
    """Position in the plan, from 1."""
    source: str
    target: str
    gain: float
    """Unreliability removed by this link, once those ranked before it are built."""
    unreliability_after: float
    """Unreliability with this link and those ranked before it."""
    length_km: float | None = None
    cost: float | None = None


class Plan(Record):
    """The recommended links as a whole."""

    strategy: str
