"""Which links may be recommended, and for what."""

from pydantic import Field

from netrel.record import Record


class PlanOptions(Record):
    add_links: int = Field(default=3, ge=0, le=1000)
    """How many new links to recommend."""
