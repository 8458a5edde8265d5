"""A number, with how it was obtained and how wrong it can be."""

from collections.abc import Iterable
from typing import Annotated, Literal, SupportsFloat, get_args

from pydantic import WithJsonSchema

from netrel.record import Record

MINUTES_PER_YEAR = 525_600

Method = Literal["exact", "bounded", "sampled"]
"""exact: right to rounding. bounded: the interval is guaranteed. sampled: it is a 95% interval."""

METHODS: tuple[Method, ...] = get_args(Method)
"""From the strongest to the weakest."""

QuestionName = Annotated[
    str, WithJsonSchema({"type": "string", "enum": ["connectivity", "supply", "services"]})
]
"""A key of `netrel.questions.QUESTIONS`."""


def weakest(used: Iterable[Method]) -> Method:
    return max(used, key=METHODS.index, default="exact")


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
    failures_per_year: float | None = None
    """How often it stops working. It needs repair times, and either terminals or nodes that never fail."""
    failures_per_year_low: float | None = None
    failures_per_year_high: float | None = None
    failures_per_year_method: Method | None = None
    mean_outage_hours: float | None = None
    """Hours down ÷ failures. Its error follows from theirs."""


class Measure(Record):
    """Any other figure."""

    value: float
    low: float
    high: float
    method: Method


def around(value: SupportsFloat, error: SupportsFloat, method: Method) -> Measure:
    """For a figure that cannot be negative."""
    value, error = float(value), float(error)
    return Measure(value=value, low=max(value - error, 0.0), high=value + error, method=method)


def unreliability_of(estimate: Estimate) -> Measure:
    low, high = estimate.unreliability_low, estimate.unreliability_high
    return Measure(value=estimate.unreliability, low=low, high=high, method=estimate.method)


def without_rounding(gain: Measure, whole: Measure, share: float = 1e-12) -> Measure:
    """An exact gain within this share of the whole is none."""
    return scaled(gain, 0) if gain.method == "exact" and abs(gain.value) <= share * whole.value else gain


def share_left(lost: Measure, total: float) -> Measure | None:
    if not total:
        return None
    value, low, high = (max(0.0, 1 - amount / total) for amount in (lost.value, lost.high, lost.low))
    return Measure(value=value, low=low, high=high, method=lost.method)


def difference(before: Measure, after: Measure) -> Measure:
    value, low, high = before.value - after.value, before.low - after.high, before.high - after.low
    return Measure(value=value, low=low, high=high, method=weakest([before.method, after.method]))


def scaled(measure: Measure, factor: float, offset: float = 0.0) -> Measure:
    low, high = sorted(offset + factor * end for end in (measure.low, measure.high))
    return Measure(value=offset + factor * measure.value, low=low, high=high, method=measure.method)
