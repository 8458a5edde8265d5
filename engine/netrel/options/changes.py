"""Edits to a network, as plain JSON. `netrel.network.editing` carries them out on a copy."""

from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, model_validator

from netrel.errors import InputError
from netrel.options.availability import Probability
from netrel.options.numbers import Amount, Kilometres
from netrel.record import Record


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


Name = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
"""An id or a name. JSON may give a numeric one as a number."""


class Shorthand(Record):
    """A record that may also be written as its first values, in a list or in one text."""

    form: ClassVar[str]
    separator: ClassVar[str] = ":"

    @model_validator(mode="before")
    @classmethod
    def _from_values(cls, given: Any) -> Any:
        if isinstance(given, str):
            given = [part.strip() or None for part in given.split(cls.separator)]
        if not isinstance(given, list | tuple):
            return given
        required = sum(field.is_required() for field in cls.model_fields.values())
        if not required <= len(given) <= cls.form.count(cls.separator) + 1:
            raise ValueError(f"write it as {cls.form}")
        return dict(zip(cls.model_fields, given, strict=False))


class NodePair(Shorthand):
    form = "SOURCE:TARGET"

    source: Name
    """Id or name of a node."""
    target: Name
    """Id or name of another node."""


class NewLink(NodePair):
    form = "SOURCE:TARGET[:AVAILABILITY[:LENGTH_KM]]"

    availability: Probability | None = None
    """Left out, it follows from the length and the options, as for any other link."""
    length_km: Kilometres[float | None] = Field(default=None, ge=0)
    id: Name | None = None
    """Left out, an unused one is made up."""
    breaker_at: tuple[Name, ...] | None = None
    """Ids of the ends with a breaker. With these three left out, it is fitted like a recommended link."""
    switch_at: tuple[Name, ...] | None = None
    normally_open: bool | None = None


class LinkEnd(Shorthand):
    form, separator = "LINK@NODE", "@"

    link: Name
    """Its id, or SOURCE:TARGET."""
    node: Name
    """Id or name of one of its ends."""


class NewNode(Shorthand):
    form = "ID[:AVAILABILITY[:DEMAND]]"

    id: Name
    availability: Probability | None = None
    demand: Amount[float | None] = Field(default=None, ge=0)
    name: Name | None = None
    latitude: Amount[float | None] = Field(default=None, ge=-90, le=90)
    longitude: Amount[float | None] = Field(default=None, ge=-180, le=360)
    is_source: bool | None = None


class Changes(Record):
    """Removals come first, then additions, then devices, then availabilities."""

    add_link: tuple[NewLink, ...] = ()
    """Links to add, each as SOURCE:TARGET[:AVAILABILITY[:LENGTH_KM]], with nodes by id or name."""
    remove_link: tuple[Name, ...] = ()
    """Links to remove, each by its id or as SOURCE:TARGET."""
    add_node: tuple[NewNode, ...] = ()
    """Nodes to add, each as ID, ID:AVAILABILITY or ID:AVAILABILITY:DEMAND."""
    remove_node: tuple[Name, ...] = ()
    """Nodes to remove with their links, by id or name."""
    set_link: dict[Name, Probability] = Field(default_factory=dict)
    """New availabilities of links, as LINK=0.9999, where LINK is an id or SOURCE:TARGET."""
    set_node: dict[Name, Probability] = Field(default_factory=dict)
    """New availabilities of nodes, as NODE=0.9999."""
    add_switch: tuple[LinkEnd, ...] = ()
    """Switches or isolation valves to add, each as LINK@NODE."""
    add_breaker: tuple[LinkEnd, ...] = ()
    """Breakers or fuses to add, each as LINK@NODE."""
    add_recloser: tuple[LinkEnd, ...] = ()
    """Reclosers to add, or breakers to make into reclosers, each as LINK@NODE."""
    add_remote: tuple[LinkEnd, ...] = ()
    """Devices to put under remote control, each as LINK@NODE. Where there is none, a switch is added."""
    remove_remote: tuple[LinkEnd, ...] = ()
    """Remote devices to work by hand again, each as LINK@NODE."""
    remove_device: tuple[LinkEnd, ...] = ()
    """Breakers, reclosers or switches to remove, each as LINK@NODE."""
    set_tie: dict[Name, bool] = Field(default_factory=dict)
    """Links to keep normally open, as LINK=true, or to close, as LINK=false."""

    @property
    def device_ends(self) -> tuple[LinkEnd, ...]:
        """Wherever a device is added, changed or removed."""
        added = *self.add_switch, *self.add_breaker, *self.add_recloser, *self.add_remote
        return *added, *self.remove_device, *self.remove_remote

    @property
    def is_empty(self) -> bool:
        return not any(value for _, value in self)

    def require_any(self) -> None:
        if self.is_empty:
            raise InputError(
                "Name a change: a link, node or device to add or remove, or an availability to set."
            )
