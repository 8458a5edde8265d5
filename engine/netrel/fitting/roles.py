"""The everyday names of the columns of a register and of a log."""

import re
from collections.abc import Iterable

from netrel.errors import InputError
from netrel.formats.columns.meanings import check_roles
from netrel.formats.columns.names import find, squashed
from netrel.formats.quoting import some
from netrel.options.reading import ReadingOptions

_THING = "(asset|element|component|equipment|facility|link|edge|pipe|main|line|cable|branch|segment|section"
_THING += "|span|circuit|feature|unit|transformer|pump|valve|node|watermain|leitung)"
_KEY = "(id|identifier|no|nr|num|number|ref|reference|code|tag|key)"
_NAMED_THING = f"(failed|faulted|faulty|affected|related)?{_THING}"
_FAULT = "(fault|failure|break|burst|leak|outage|incident|event|interruption|trip)"
_WHEN = "(date|datetime|dateandtime|datepertime|timestamp|time|at|on|dt|day)"
_LAID = "(install|installed|installation|inst|laid|lay|built|build|construction|constructed|constr"
_LAID += "|commissioned|commissioning|inservice)"
_ENDED = (
    "(end|ended|finish|finished|restored|restoration|restore|repaired|fixed|resolved|cleared|closed|ende)"
)
_ZONE = "(utc|gmt|local|ddpermmperyyyy|mmperddperyyyy|ddmmyyyy|mmddyyyy|yyyymmdd|hhmm)?"

_SPELLINGS = {
    "id": ("id", _NAMED_THING + _KEY, _NAMED_THING + "(name)?", f"{_KEY}|uid|name|objectid|fid"),
    "installed": (
        f"(date|year|yr)?(of)?{_LAID}(date|year|yr|on|in|at|dt|da|dat)?{_ZONE}",
        "vintage|baujahr|verlegejahr",
        "year",
    ),
    "assetId": (_NAMED_THING + _KEY, _NAMED_THING + "(name)?", "id", "name"),
    "date": (
        f"{_FAULT}{_WHEN}{_ZONE}|(date|time)(of)?{_FAULT}",
        f"(date|datetime|dateandtime|datepertime|timestamp|datum|fecha|when|day){_ZONE}",
        f"{_FAULT}?(start|started|begin|began|beginn|occurred|occurrence|failed){_WHEN}?{_ZONE}",
        f"(date|time)?(reported|report|detected|opened|logged|occurred|failed|off|out){_WHEN}?{_ZONE}",
        f"time{_ZONE}|from|von|uhrzeit",
        f"{_FAULT}?(year|yr|jahr)|yearof{_FAULT}",
    ),
    "end": (
        f"{_FAULT}?(date|time)?(of)?{_ENDED}{_WHEN}?{_ZONE}",
        "to|until|bis|timeon|repairdate|dateofrepair",
    ),
    "duration": (
        f"({_FAULT}|repair|restoration)?(duration|dauer|downtime)(of({_FAULT}|repair))?(in)?(?P<unit>.*)",
        "(repairtime|timetorepair|timetorestore|ttr|mttr|outagetime|restorationtime)(in)?(?P<unit>.*)",
        f"({_FAULT}|repair|down)?(?P<unit>hours|hrs|minutes|mins)(out|off|down|torepair)?",
    ),
    "count": (f"count|{_FAULT}count|(number|no|num|n)?(of)?{_FAULT}s",),
}
"""For each role, patterns over squashed names, best first."""
_SYNONYMS = {"start": "date", "length": "lengthKm", "asset": "assetId"}
_OPTIONAL = ("installed", "end", "duration", "count", "lengthKm")


def with_roles_checked(options: ReadingOptions) -> ReadingOptions:
    columns = {_SYNONYMS.get(role, role): column for role, column in options.columns.items()}
    options = options.model_copy(update={"columns": columns})
    try:
        check_roles(for_network(options, ()))
    except InputError as error:
        raise InputError(f"{error} A register and a log also have {', '.join(_SPELLINGS)}.") from None
    return options


def for_network(options: ReadingOptions, log_columns: Iterable[str]) -> ReadingOptions:
    """Without what is said of the log and of dates, which the readers of networks would refuse."""
    others = [*log_columns]
    columns = {
        role: column
        for role, column in options.columns.items()
        if role not in _SPELLINGS
        and not (role == "repairHours" and find(column, others))
        and not is_declined(role, options)
    }
    units = {
        column: unit
        for column, unit in options.units.items()
        if not find(column, others) and squashed(unit) not in ("dmy", "mdy")
    }
    return options.model_copy(update={"columns": columns, "units": units})


def is_declined(role: str, options: ReadingOptions) -> bool:
    return role in _OPTIONAL and options.columns.get(role, "").lower() == "none"


def candidates(role: str, names: Iterable[str], options: ReadingOptions) -> list[str]:
    """The columns that may hold this, best first. One that the user names stands alone."""
    listed = list(names)
    if role in options.columns:
        chosen = None if is_declined(role, options) else find(options.columns[role], listed)
        return [chosen] if chosen else []
    found = (name for pattern in _SPELLINGS[role] for name in listed if re.fullmatch(pattern, squashed(name)))
    return list(dict.fromkeys(found))


def check_named(roles: Iterable[str], names: Iterable[str], origin: str, options: ReadingOptions) -> None:
    listed = list(names)
    for role in roles:
        if (
            role in options.columns
            and not is_declined(role, options)
            and not find(options.columns[role], listed)
        ):
            raise InputError(
                f"--columns: {origin} has no column {options.columns[role]!r}. It has {some(listed, 30)}."
            )


def unit_in_name(column: str) -> str:
    """What follows the word for a duration, as in "Duration (min)"."""
    matches = (re.fullmatch(pattern, squashed(column)) for pattern in _SPELLINGS["duration"])
    return next((match["unit"] for match in matches if match), "")


def told_unit(column: str, options: ReadingOptions) -> str | None:
    return next((unit for name, unit in options.units.items() if find(name, [column])), None)
