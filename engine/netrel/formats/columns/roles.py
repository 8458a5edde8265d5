"""What a planner can say that a column holds, and in which units, for a form to offer."""

from netrel.formats.columns.names import OPTIONAL
from netrel.record import Record

_TIMES = ("hours", "minutes", "days", "years")


class ColumnRole(Record):
    name: str
    """Its key in the reading option `columns`."""
    label: str
    units: tuple[str, ...] = ()
    """The usual values for the reading option `units`."""
    can_be_declined: bool
    """Whether its column may be given as none, where a name has been taken for it wrongly."""


_ROLES: dict[str, tuple[str, ...]] = {
    "source": ("Link: one end",),
    "target": ("Link: other end",),
    "linkId": ("Link: id",),
    "nodeId": ("Node: id",),
    "name": ("Name",),
    "lengthKm": ("Length", "km", "m", "mi", "ft"),
    "availability": ("Availability", "fraction", "%"),
    "unavailability": ("Unavailability", "fraction", "%", "h/year"),
    "outagesPerYear": ("Failure rate", "/year", "/hour", "FIT"),
    "outagesPerKmYear": ("Failure rate by length", "/km/year", "/100km/year", "/100mi/year"),
    "mtbfHours": ("Time between failures", *_TIMES),
    "repairHours": ("Repair time", *_TIMES),
    "switchingHours": ("Switching time", *_TIMES),
    "remoteHours": ("Time by remote control", *_TIMES),
    "temporaryPerYear": ("Temporary fault rate", "/year"),
    "temporaryPerKmYear": ("Temporary fault rate by length", "/km/year", "/100km/year", "/100mi/year"),
    "isSource": ("Whether it is a source",),
    "demand": ("Demand",),
    "customers": ("Customers",),
    "capacity": ("Capacity",),
    "riskGroups": ("Risk groups",),
    "breakerAt": ("Breaker or fuse",),
    "switchAt": ("Switch or valve",),
    "normallyOpen": ("Whether it is normally open",),
    "recloserAt": ("Recloser",),
    "remoteAt": ("Remote control",),
    "openAt": ("The end at which it is open",),
    "circuits": ("Number of circuits",),
    "latitude": ("Latitude",),
    "longitude": ("Longitude",),
    "x": ("x on a map",),
    "y": ("y on a map",),
    "geometry": ("Geometry (WKT)",),
    "network": ("Which network it is in",),
}


def column_roles() -> tuple[ColumnRole, ...]:
    return tuple(
        ColumnRole(name=name, label=words[0], units=words[1:], can_be_declined=name in OPTIONAL)
        for name, words in _ROLES.items()
    )
