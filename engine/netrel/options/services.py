"""The circuits and journeys that the network is there to carry."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, ValidationError, field_validator

from netrel.errors import InputError
from netrel.options.availability import Probability
from netrel.options.changes import Name, NodePair
from netrel.options.numbers import Amount
from netrel.record import Record
from netrel.refusals import refusal

_PROTECTIONS = {
    **dict.fromkeys(
        ("rerouted", "reroute", "rerouting", "restoration", "restored", "dynamic", "any"), "rerouted"
    ),
    **dict.fromkeys(("none", "no", "unprotected", "1+0", "fixed", "linear"), "none"),
    **dict.fromkeys(("1+1", "1:1", "protected", "yes", "dedicated", "sncp", "diverse"), "1+1"),
}


def _as_protection(value: Any) -> Any:
    return _PROTECTIONS.get(value.replace(" ", "").lower(), value) if isinstance(value, str) else value


def _as_steps(value: Any) -> Any:
    if isinstance(value, str):
        value = [step.strip() for step in re.split(r"-*>|[;|,→]| [-–] ", value) if step.strip()]
    return None if isinstance(value, list | tuple) and not value else value


Protection = Annotated[Literal["rerouted", "none", "1+1"], BeforeValidator(_as_protection)]
Route = Annotated[tuple[Name, ...] | None, BeforeValidator(_as_steps)]
Generated = Literal["all-pairs", "demands"]


class Service(NodePair):
    """A circuit or a journey between two nodes."""

    form = "SOURCE:TARGET[:TRAFFIC]"

    traffic: Amount[float] = Field(default=1.0, ge=0)
    id: Name | None = None
    """Left out, it is called after its ends."""
    protection: Protection | None = None
    target_availability: Probability | None = None
    route: Route = None
    """Its nodes in order, or its links. By default the shortest."""
    backup_route: Route = None
    """For 1+1. By default the shortest that shares as little as possible with the route."""
    origin: str | None = None
    """Where it was read, for messages."""


class ServiceOptions(Record):
    services: tuple[Service, ...] | Generated | None = None
    """A CSV or xlsx table, SOURCE:TARGET[:TRAFFIC], all-pairs, or demands for those in the network's file."""
    protection: Protection = "rerouted"
    """Of the services without their own: any path will do, only its route, or its route or a backup."""
    target_availability: Probability | None = None
    """The availability promised to the services without their own."""

    @field_validator("services", mode="wrap")
    @classmethod
    def _name_the_row(cls, given: Any, validate: Callable[[Any], Any]) -> Any:
        """Left to itself, the union would report each of its choices."""
        if isinstance(given, str) and given not in get_args(Generated):
            raise ValueError("give rows with a source and a target, all-pairs or demands")
        if not isinstance(given, list | tuple):
            return validate(given)
        rows = []
        for number, row in enumerate(given, 1):
            try:
                rows.append(Service.model_validate(row))
            except ValidationError as error:
                raise InputError(f"Row {number} of the services: {refusal(error.errors())}") from None
        return validate(tuple(rows))
