"""What is worth building."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import WithJsonSchema

from netrel.options import Options
from netrel.options.changes import Changes, NewLink
from netrel.options.plan import Objective, Strategy
from netrel.record import Record
from netrel.results.estimate import Method

ObjectiveName = Annotated[str, WithJsonSchema({"type": "string", "enum": list(get_args(Objective))})]


class Step(Record):
    """One thing to build, of any kind. Its gain assumes the earlier steps of its own kind."""

    rank: int
    """Position in the plan, from 1."""
    kind: str
    """link or switch."""
    description: str
    reason: str
    cost: float | None = None
    changes: dict[str, Any]
    """What builds it. A what-if and an edit take these as they are."""
    objective: str
    """What it was chosen to lower: that of the plan, or customers for a switch."""
    gain: float
    """The fall in that objective, as a share of the time, demand, traffic or customers."""
    gain_low: float
    gain_high: float
    method: Method


def link_changes(link: Mapping[str, Any], options: Options) -> Changes:
    """What builds the link that the JSON of a `Recommendation` describes."""
    # A default is not written down, so that the link goes on following it.
    is_stated = options.new_link_availability is not None or (
        options.candidates is not None and link["availability"] != options.link_availability
    )
    fields = {name: link.get(name) for name in ("source", "target", "lengthKm", "normallyOpen")}
    if link.get("device"):
        fields[f"{link['device']}At"] = link["source"], link["target"]
    return Changes(add_link=(NewLink.of(**fields, availability=link["availability"] if is_stated else None),))


class Recommendation(Record):
    """One new link. Its figures assume that those ranked before it are built."""

    rank: int
    """Position in the plan, from 1."""
    source: str
    target: str
    source_name: str
    target_name: str
    objective: ObjectiveName
    """What unreliability means here: that of this model, or the share of the demand or traffic lost."""
    gain: float
    """Unreliability removed by this link."""
    gain_low: float
    gain_high: float
    unreliability_after: float
    """Unreliability with this link and those ranked before it."""
    unreliability_after_low: float
    unreliability_after_high: float
    method: Method
    """How gain and unreliabilityAfter were obtained, and so what their intervals mean."""
    minutes_saved_per_year: float
    """The gain as minutes a year; for supply or services, those of the average unit of demand or traffic."""
    reliability_factor: float | None = None
    """Reliability after over reliability before, which still tells links apart where both are nearly 0."""
    reliability_factor_method: Literal[Method, "approximation"] | None = None
    """approximation: from the likeliest cuts that the link crosses, with no bound on the error."""
    availability: float
    """The availability assumed for the new link."""
    length_km: float | None = None
    """Straight-line distance, or the candidate's own length. Null if unknown."""
    cost: float | None = None
    bridges_removed: int
    """Links that stop being bridges."""
    cut_nodes_removed: int
    """Nodes that stop being cut nodes."""
    reason: str
    """Why the link helps."""
    device: Literal["breaker", "switch"] | None = None
    """In a network with devices: what the link has at both its ends."""
    normally_open: bool | None = None
    """In a network with devices: whether it is a tie."""


class SwitchRecommendation(Record):
    """One new switch or valve. Its figures assume the switches ranked before it, and no new link."""

    rank: int
    link: str
    """Id of the link that it goes on."""
    node: str
    """Id of the end that it goes at."""
    link_name: str
    node_name: str
    customer_hours_saved: float
    """A year."""
    customer_hours_saved_low: float
    customer_hours_saved_high: float
    method: Method
    cost: float | None = None
    reason: str


class SpendCurve(Record):
    """Gain against spend for one strategy. The lists have an entry for each point of the curve."""

    link_counts: tuple[int, ...]
    """Links built at each point. Where evaluation is slow, a strategy not chosen has only its last."""
    gains: tuple[float, ...]
    """Unreliability removed by all those links."""
    gains_low: tuple[float, ...]
    gains_high: tuple[float, ...]
    method: Method
    lengths_km: tuple[float, ...] | None = None
    """Their total length. Null if that of any link is unknown."""
    costs: tuple[float, ...] | None = None
    """Their total cost. Null if that of any link is unknown."""


class Plan(Record):
    """The recommended links as a whole, beside what the other strategies would achieve."""

    strategy: Strategy
    objective: ObjectiveName
    unreliability_before: float
    unreliability_after: float
    gain: float
    gain_low: float
    gain_high: float
    method: Method
    minutes_saved_per_year: float
    length_km: float | None = None
    cost: float | None = None
    budget: float | None = None
    optimized: SpendCurve | None = None
    """Left out if another strategy was asked for."""
    lowest_degree: SpendCurve
    highest_degree: SpendCurve
    random: SpendCurve
