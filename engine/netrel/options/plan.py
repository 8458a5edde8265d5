"""Which links may be recommended, and for what."""

from typing import Literal, Self

from pydantic import Field, model_validator

from netrel.errors import InputError
from netrel.options.availability import Probability
from netrel.options.changes import NodePair
from netrel.options.numbers import Amount, Count, Kilometres, Share
from netrel.record import Record

Objective = Literal["combined", "link", "node", "supply", "services"]
Strategy = Literal["optimized", "lowest-degree", "highest-degree", "random"]

DEFAULT_LINKS = 3
DEFAULT_LINKS_IN_BUDGET = 50


class Candidate(NodePair):
    """A link that could be built. What is left out follows from the coordinates and the options."""

    form = "SOURCE:TARGET[:COST[:AVAILABILITY[:LENGTH_KM]]]"

    cost: Amount[float | None] = Field(default=None, ge=0)
    availability: Probability | None = None
    length_km: Kilometres[float | None] = Field(default=None, ge=0)


class NewLinkOptions(Record):
    coordinate_unit: Literal["m", "km", "ft", "mi"] | None = None
    """Unit of projected x and y coordinates. Without it, only latitude and longitude give lengths."""
    new_link_availability: Probability | None = None
    """Availability of new links. By default, that of any link of their length without data of its own."""


class PlanOptions(NewLinkOptions):
    add_links: Count[int | None] = Field(default=None, ge=0, le=1000)
    """How many new links to recommend: by default 3, or up to 50 within a budget. 0 for none."""
    add_switches: Count[int] = Field(default=0, ge=0, le=1000)
    """How many new switches or isolation valves to recommend, in a network that has some."""
    switch_cost: Amount[float | None] = Field(default=None, ge=0)
    """Cost of each. They are paid for first, and the links get what is left of the budget."""
    objective: Literal["auto", Objective] = "auto"
    """What new links should improve. auto is services if there are any, supply with sources, or combined."""
    strategy: Strategy = "optimized"
    """How new links are chosen. All but optimized go by node degrees or by chance alone."""
    gain_tolerance: Share[float] = Field(default=0.001, ge=0, lt=1)
    """For shorter links, give up this share of the gain or of the unreliability left, whichever is less."""
    budget: Amount[float | None] = Field(default=None, ge=0)
    """Most that the new links may cost together. With a cost per km of 1, it is a budget in km."""
    cost_per_km: Amount[float | None] = Field(default=None, ge=0)
    """Cost of each km of a new link."""
    fixed_cost: Amount[float | None] = Field(default=None, ge=0)
    """Cost of a new link, whatever its length."""
    max_length_km: Kilometres[float | None] = Field(default=None, gt=0)
    """Longest new link."""
    candidates: tuple[Candidate, ...] | None = Field(default=None, min_length=1)
    """The only links that may be built: a CSV or xlsx table, or SOURCE:TARGET[:COST[:AVAILABILITY]]."""
    forbidden_pairs: tuple[NodePair, ...] = ()
    """Nodes that must not be linked, each pair as SOURCE:TARGET."""
    max_new_links_per_node: Count[int | None] = Field(default=None, ge=1)
    """Most new links that may end at one node."""
    allow_parallel: bool | None = None
    """Whether a new link may double an existing one. By default, only if it is among the candidates."""

    @property
    def link_limit(self) -> int:
        if self.add_links is not None:
            return self.add_links
        if self.budget is None:
            return DEFAULT_LINKS
        return DEFAULT_LINKS_IN_BUDGET if self._links_have_costs() else 0

    def _links_have_costs(self) -> bool:
        listed = self.candidates is not None and all(row.cost is not None for row in self.candidates)
        return listed or self.cost_per_km is not None or self.fixed_cost is not None

    @model_validator(mode="after")
    def _budget_has_costs(self) -> Self:
        is_for_links = bool(self.add_links) or not self.add_switches
        if self.budget is not None and self.add_switches and self.switch_cost is None:
            raise _without_costs("Give the cost of a switch.")
        if self.budget is not None and is_for_links and not self._links_have_costs():
            raise _without_costs(
                "Give a cost per km (1 for a budget in km), a fixed cost, "
                "or candidates that each have a cost."
            )
        return self


def _without_costs(remedy: str) -> InputError:
    message = f"A budget needs costs. {remedy}"
    return InputError(message, fields={"budget": message})
