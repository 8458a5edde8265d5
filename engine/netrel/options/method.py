"""How results are computed, and what that may cost."""

from typing import Literal

from pydantic import Field

from netrel.options.numbers import Count, Megabytes, Seconds, Share
from netrel.record import Record


class MethodOptions(Record):
    method: Literal["auto", "exact", "bounded", "sampled"] = "auto"
    """auto takes the first of exact, bounded and sampled that fits the budgets."""
    seed: Count[int] = Field(default=0, ge=0, lt=2**63)
    """Seed of all random choices."""
    time_budget: Seconds[float] = Field(default=10.0, gt=0, le=86_400)
    """Seconds that each figure may take, roughly."""
    memory_budget: Megabytes[int] = Field(default=1024, ge=16, le=2**20)
    """Megabytes that the exact and bounded methods may use."""
    relative_error: Share[float] = Field(default=0.01, gt=0, lt=1)
    """Sampling stops once the 95% interval is within this share of the unreliability."""
    samples: Count[int | None] = Field(default=None, ge=1, lt=2**53)
    """Draw this many samples, whatever the error and the time."""
