"""What a column's name says about its content and unit."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from netrel.availability import HOURS_PER_YEAR
from netrel.errors import InputError
from netrel.formats.columns.names import ROLES, find, squashed, words
from netrel.formats.quoting import quoted, some
from netrel.options.reading import ReadingOptions
from netrel.properties import FAILURE_PROPERTIES

FAILURE_DATA = (*FAILURE_PROPERTIES, "outagesPerKmYear")
SHARES = ("availability", "unavailability")


def _units(factors: Mapping[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


_SHARE = _units({"fraction pu": 1, "percent pct pc": 0.01})
_TIME = _units(
    {
        "h hr hrs hour hours": 1,
        "s sec seconds": 1 / 3600,
        "min mins minutes": 1 / 60,
        "d day days": 24,
        "weeks": 168,
        "months": HOURS_PER_YEAR / 12,
        "a y yr yrs year years": HOURS_PER_YEAR,
    }
)
_DISTANCE = _units(
    {
        "km kms kilometres kilometers": 1,
        "m metres meters": 0.001,
        "mi mile miles": 1.609344,
        "ft feet": 0.0003048,
    }
)
_COUNTED = ("per", "1per", "fper", "occper", "failuresper", "outagesper", "faultsper")
_RATE = {"fit": HOURS_PER_YEAR / 1e9} | {
    per + time: HOURS_PER_YEAR / hours for per in _COUNTED for time, hours in _TIME.items()
}
_RATE_BY_LENGTH = {
    per + unit: 1 / km
    for per in _COUNTED
    for length, km in _units({"km": 1, "100km": 100, "1000km": 1000, "mi mile": 1.609344}).items()
    for year in ("a", "y", "yr", "year")
    for unit in (length + year, f"{length}per{year}", year + length, f"{year}per{length}")
}
_DEGREES = _units({"deg degrees dd wgs84": 1})
# Demand and capacity stay in the file's own unit, whichever that is.
AS_GIVEN = _units({"mw kw mva gbps mbps lps": 1})
_FAILURES = words("outagerate failurerate faultrate outrate failrate breakrate outages failures faults cuts")


@dataclass(frozen=True)
class Quantity:
    stems: tuple[str, ...]
    """Names for it, best first. A column's name is one of these and perhaps a unit."""
    units: Mapping[str, float]
    """The factor that brings each unit to the property's own."""
    needs_unit: bool = False


QUANTITIES = {
    "availability": Quantity(
        words("availability avail linkavailability nodeavailability reliability"), _SHARE
    ),
    "unavailability": Quantity(
        words("unavailability unavail failureprobability failureprob failprob probabilityoffailure pfail"),
        _SHARE,
    ),
    "mtbfHours": Quantity(words("mtbf mttf meantimebetweenfailures meantimetofailure"), _TIME),
    "repairHours": Quantity(
        words("mttr repairtime repair meantimetorepair repairduration outageduration restorationtime"), _TIME
    ),
    "outagesPerYear": Quantity(_FAILURES, _RATE, needs_unit=True),
    "outagesPerKmYear": Quantity(_FAILURES, _RATE_BY_LENGTH, needs_unit=True),
    "lengthKm": Quantity(
        words("length len linelength routelength pipelength fibrelength fiberlength distance dist"),
        _DISTANCE,
        needs_unit=True,
    ),
    "capacity": Quantity(words("capacity snom ratea contrating linkspeedraw bandwidth"), AS_GIVEN),
    "demand": Quantity(words("demand basedemand load mwload"), AS_GIVEN),
    "latitude": Quantity(words("latitude lat stoplat"), _DEGREES),
    "longitude": Quantity(words("longitude lon lng long stoplon"), _DEGREES),
    "x": Quantity(words("x xcoord xcoordinate easting graphicsx positionx"), {}),
    "y": Quantity(words("y ycoord ycoordinate northing graphicsy positiony"), {}),
    "name": Quantity(words("name label nodename busname stationname stopname sitename osmname"), {}),
    "isSource": Quantity(words("issource"), {}),
    "riskGroups": Quantity(words("riskgroups riskgroup srlgs srlg sharedriskgroups sharedriskgroup"), {}),
}
_SPELLINGS = {
    name: {
        stem + joint + unit: (rank, unit)
        for rank, stem in enumerate(quantity.stems)
        for unit in ("", *quantity.units)
        for joint in (("", "in") if unit else ("",))
    }
    for name, quantity in QUANTITIES.items()
}
_SPELLINGS["lengthKm"] |= {"km": (99, "km"), "miles": (99, "mi")}
_SPELLINGS["outagesPerKmYear"] |= {stem + "perkm": (99, "") for stem in _FAILURES}
# On their own these words mean too many things, but with a unit they are plain.
for _name, _rates in (("outagesPerYear", _RATE), ("outagesPerKmYear", _RATE_BY_LENGTH)):
    _SPELLINGS[_name] |= {stem + unit: (99, unit) for stem in ("lambda", "λ", "rate") for unit in _rates}


@dataclass(frozen=True)
class Layout:
    """A published table layout whose documentation gives the units that its column names leave out."""

    name: str
    signature: tuple[str, ...]
    meanings: Mapping[str, tuple[str, str]]
    """Property: (column, unit)."""


LAYOUTS = (
    Layout(
        "RTS-GMLC",
        ("permoutrate", "duration", "tranoutrate"),
        {
            "outagesPerYear": ("permoutrate", "per year"),
            "repairHours": ("duration", "hours"),
            "lengthKm": ("length", "miles"),
        },
    ),
    Layout("PyPSA", ("vnom", "x", "y"), {"longitude": ("x", "degrees"), "latitude": ("y", "degrees")}),
)


@dataclass(frozen=True)
class Meaning:
    column: str
    factor: float | None
    """To the property's unit. None if nothing says what unit the column is in."""
    basis: str = ""
    """The unit and who says so, if the column's name does not."""
    chosen: bool = False
    """By the user."""


def meaning_of(name: str, columns: Iterable[str], options: ReadingOptions) -> Meaning | None:
    """The column that holds this property, if any does."""
    quantity, spellings = QUANTITIES[name], _SPELLINGS[name]
    listed = list(columns)
    told = {column: unit for key, unit in options.units.items() if (column := find(key, listed))}
    if (column := find(options.columns.get(name), listed)) is not None:
        unit = squashed(told[column]) if column in told else _trailing_unit(column, quantity)
        if column in told and unit not in quantity.units:
            raise unknown_unit(column, told[column])
        return Meaning(column, quantity.units.get(unit, 1), chosen=True)

    taken = {find(column, listed) for key, column in options.columns.items() if key in QUANTITIES}
    listed = [column for column in listed if column not in taken]
    own_name = name if name in listed else find(name, listed)
    if own_name is not None and own_name not in told:
        return Meaning(own_name, 1)
    candidates = []
    for layout in LAYOUTS:
        if name in layout.meanings and all(find(column, listed) for column in layout.signature):
            key, unit = layout.meanings[name]
            if (column := find(key, listed)) is not None:
                candidates.append((-1, column, squashed(unit), f"{unit}, as in {layout.name}"))
    for column in listed:
        if squashed(column) in spellings:
            rank, unit = spellings[squashed(column)]
            candidates.append((rank, column, unit, ""))
    candidates.sort(key=lambda found: (found[1] not in told, quantity.needs_unit and not found[2], found[0]))
    for _, column, unit, basis in candidates:
        if column in told:
            if squashed(told[column]) in quantity.units:
                return Meaning(column, quantity.units[squashed(told[column])], chosen=True)
        elif unit:
            return Meaning(column, quantity.units[unit], basis)
        elif quantity.units is _TIME:
            return Meaning(column, 1, "taken to be hours; --units says otherwise")
        else:
            return Meaning(column, None if quantity.needs_unit else 1)
    return None


def _trailing_unit(column: str, quantity: Quantity) -> str:
    """The unit that ends a name such as "Trassenlänge (m)" or "uptime %"."""
    ending = re.search(r"[(\[]([^(\[]*)[)\]]\s*$|[\s_]([^\s_]+)\s*$|(%)\s*$", column)
    unit = squashed(ending[ending.lastindex or 0]) if ending else ""
    return unit if unit in quantity.units else ""


def unknown_unit(column: str, unit: str) -> InputError:
    return InputError(
        f"--units: {quoted(unit)} is not a unit for column {quoted(column)}. The units are %, fraction; "
        "km, m, mi, ft; minutes, hours, days, years; /year, /hour, FIT; /km/year, /100km/year. "
        "If the column's name does not say what it holds, name it in --columns too."
    )


def check_roles(options: ReadingOptions) -> None:
    if unknown := [key for key in options.columns if key not in QUANTITIES and key not in ROLES]:
        raise InputError(f"--columns: there is no {some(unknown)}. Use {', '.join([*ROLES, *QUANTITIES])}.")
