"""What counts as the network working, and which links fail together."""

from collections.abc import Hashable
from typing import Annotated

from pydantic import Field, WithJsonSchema

from netrel.options.availability import Probability
from netrel.options.numbers import Amount, Count
from netrel.record import Record

NodeKey = Annotated[Hashable, WithJsonSchema({"type": "string"})]
"""A node's id or name. A networkx graph's keys need not be strings."""

_FURTHER_CONDITIONS = (
    "min_link_connectivity",
    "min_node_connectivity",
    "min_flow",
    "min_component_size",
    "min_survivors",
)


class ConditionOptions(Record):
    terminals: tuple[NodeKey, ...] | None = Field(default=None, min_length=1)
    """Ids or names of the nodes that must be up and connected. By default, all that are up must be."""
    sources: tuple[NodeKey, ...] | None = Field(default=None, min_length=1)
    """Ids or names of the nodes that supply the others. By default, those with isSource."""
    min_link_connectivity: Count[int | None] = Field(default=None, ge=2, lt=2**31)
    """Any two terminals (or nodes that are up) must keep this many routes that share no link."""
    min_node_connectivity: Count[int | None] = Field(default=None, ge=2, lt=2**31)
    """Any two terminals (or nodes that are up) must keep this many routes that share no node or link."""
    min_flow: Amount[float | None] = Field(default=None, gt=0)
    """The links' capacity must allow this flow between any two terminals (or nodes that are up)."""
    link_capacity: Amount[float | None] = Field(default=None, ge=0)
    """Capacity of links without one of their own, for the minimum flow."""
    min_component_size: Count[int | None] = Field(default=None, ge=1, lt=2**31)
    """It is enough that some component (with terminals, theirs) has this many nodes."""
    min_survivors: Count[int | None] = Field(default=None, ge=1, lt=2**31)
    """At least this many nodes must be up, too."""
    risk_groups: dict[str, Probability] | None = None
    """Availability of each group in the links' riskGroups property. A group that fails takes its links."""
    risk_group_availability: Probability | None = None
    """Availability of the risk groups that are not listed. 1 leaves them out."""

    @property
    def further_conditions(self) -> tuple[str, ...]:
        """The options in use that make success something else than being connected. They need sampling."""
        return tuple(name for name in _FURTHER_CONDITIONS if getattr(self, name) is not None)

    @property
    def beyond_curves(self) -> tuple[str, ...]:
        """The options in use that no curve can honour."""
        names = list(self.further_conditions)
        if min((self.risk_groups or {}).values(), default=1) < 1:
            names.append("risk_groups")
        if self.risk_group_availability not in (None, 1):
            names.append("risk_group_availability")
        return tuple(names)
