"""What a fit found, how sure that is, and what it could not use."""

import math
from typing import Literal

from netrel.record import Record

Reason = Literal["unreadable", "outsideYears", "unknownAsset", "beforeInstallation"]


class Fitted(Record):
    """A figure with its 95% interval."""

    value: float | None
    """Null only for a shape that is infinite, because the assets of a class do not differ."""
    low: float
    high: float | None
    """Null where the log sets no upper limit."""
    method: str


def fitted(value: float, low: float, high: float, method: str) -> Fitted:
    return Fitted(
        value=float(value) if math.isfinite(value) else None,
        low=float(low),
        high=float(high) if math.isfinite(high) else None,
        method=method,
    )


class ClassRate(Record):
    values: dict[str, str | None]
    """Its value in each column of `by`. Null stands for a blank."""
    assets: int
    length_km: float | None
    """Null for assets without a length, which are a class apart."""
    faults: int
    exposure: float
    """In km-years, or in years without a length."""
    outages_per_km_year: Fitted | None
    outages_per_year: Fitted | None
    repair_hours: Fitted | None


class UnusedRecords(Record):
    reason: Reason
    count: int
    examples: tuple[str, ...]
    """The first few, each with its file and line."""


class Backtest(Record):
    """How well the first three quarters of the years foretold the faults of the last."""

    split_year: float
    """The moment at which the last quarter starts."""
    later_faults: int
    """On the assets that were there by then."""
    ranked_by: Literal["length", "assets"]
    """What the worst 5% is a share of."""
    share_found: Fitted
    """The share of the later faults that fell on the worst 5% by the fitted rates."""
    share_found_by_age: Fitted | None
    """The same for the oldest 5%, where ages are known."""


class FitReport(Record):
    first_year: int
    last_year: int
    assets: int
    records: int
    """All the rows of the log."""
    faults: int
    """Those that were used."""
    shape: Fitted
    """The smaller it is, the more the assets of one class differ."""
    classes: tuple[ClassRate, ...]
    unused: tuple[UnusedRecords, ...]
    backtest: Backtest | None
    notices: tuple[str, ...]
    """What was assumed, with what bears most on the rates first."""
