"""What is said about reliability at other availabilities than the network's own."""

from pydantic import Field

from netrel.options.availability import Probability
from netrel.options.numbers import Count
from netrel.record import Record


class CurveOptions(Record):
    curves: bool = True
    """Compute the reliability curves, connectivity and degree approximations."""
    target_reliability: Probability = Field(default=0.99, gt=0, lt=1)
    """Report the availability that every link, or every node, needs for this reliability."""
    curve_passes: Count[int | None] = Field(default=None, ge=2, le=10**8)
    """Random deletion orders behind a sampled curve. By default 100 to 20,000, by the network's size."""
