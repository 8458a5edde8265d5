"""What counts as the network working."""

from collections.abc import Hashable
from typing import Annotated

from pydantic import Field, WithJsonSchema

from netrel.record import Record

NodeKey = Annotated[Hashable, WithJsonSchema({"type": "string"})]
"""A node's id or name. A networkx graph's keys need not be strings."""


class ConditionOptions(Record):
    terminals: tuple[NodeKey, ...] | None = Field(default=None, min_length=1)
    """Ids or names of the nodes that must be up and connected. By default, all that are up must be."""
    sources: tuple[NodeKey, ...] | None = Field(default=None, min_length=1)
    """Ids or names of the nodes that supply the others. By default, those with isSource."""

    @property
    def sampling_only(self) -> tuple[str, ...]:
        """The options in use that the exact and bounded methods cannot honour."""
        return ()
