"""A number, with how it was obtained and how wrong it can be."""

from typing import Literal

from netrel.record import Record

MINUTES_PER_YEAR = 525_600

Method = Literal["exact", "bounded", "sampled"]
"""exact: right to rounding. bounded: the interval is guaranteed. sampled: it is a 95% interval."""


class Estimate(Record):
    """The probability that the network works."""

    reliability: float
    """Probability that the network works."""
    unreliability: float
    """Probability that it does not, computed directly and not as 1 − reliability."""
    unreliability_low: float
    """Lower end of the interval."""
    unreliability_high: float
    """Upper end of the interval."""
    method: Method
    """exact; bounded, with a guaranteed interval; or sampled, with a 95% interval."""
    log_reliability: float | None = None
    """Natural logarithm of the reliability, which does not underflow. Null if no working state was found."""
    samples: int | None = None
    """Number of samples drawn, if sampled."""


class Measure(Record):
    """Any other figure."""

    value: float
    low: float
    high: float
    method: Method
