"""What a column's name says about its content and unit."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from netrel.availability import HOURS_PER_YEAR
from netrel.errors import InputError
from netrel.formats.draft import quoted, some
from netrel.options.reading import ReadingOptions


@lru_cache(maxsize=4096)
def squashed(name: str) -> str:
    """ "Length (km)", "length_km" and "lengthKm" all give "lengthkm"."""
    plain = unicodedata.normalize("NFKD", name).casefold().replace("%", "percent").replace("/", "per")
    return "".join(filter(str.isalnum, plain))


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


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
_FLOW = _units({"mw kw mva gbps mbps lps": 1})
_FAILURES = _words("outagerate failurerate faultrate outrate failrate breakrate outages failures faults cuts")


@dataclass(frozen=True)
class Quantity:
    stems: tuple[str, ...]
    """Names for it, best first. A column's name is one of these and perhaps a unit."""
    units: Mapping[str, float]
    """The factor that brings each unit to the property's own."""
    needs_unit: bool = False


QUANTITIES = {
    "availability": Quantity(
        _words("availability avail linkavailability nodeavailability reliability"), _SHARE
    ),
    "unavailability": Quantity(
        _words("unavailability unavail failureprobability failureprob failprob probabilityoffailure pfail"),
        _SHARE,
    ),
    "mtbfHours": Quantity(_words("mtbf mttf meantimebetweenfailures meantimetofailure"), _TIME),
    "repairHours": Quantity(
        _words("mttr repairtime repair meantimetorepair repairduration outageduration restorationtime"), _TIME
    ),
    "outagesPerYear": Quantity(_FAILURES, _RATE, needs_unit=True),
    "outagesPerKmYear": Quantity(_FAILURES, _RATE_BY_LENGTH, needs_unit=True),
    "lengthKm": Quantity(
        _words("length len linelength routelength pipelength fibrelength fiberlength distance dist"),
        _DISTANCE,
        needs_unit=True,
    ),
    "capacity": Quantity(_words("capacity snom ratea contrating linkspeedraw bandwidth"), _FLOW),
    "demand": Quantity(_words("demand basedemand load mwload"), _FLOW),
    "latitude": Quantity(_words("latitude lat stoplat"), _DEGREES),
    "longitude": Quantity(_words("longitude lon lng long stoplon"), _DEGREES),
    "x": Quantity(_words("x xcoord xcoordinate easting graphicsx positionx"), {}),
    "y": Quantity(_words("y ycoord ycoordinate northing graphicsy positiony"), {}),
    "name": Quantity(_words("name label nodename busname stationname stopname sitename osmname"), {}),
    "isSource": Quantity(_words("issource"), {}),
    "riskGroups": Quantity(_words("riskgroups riskgroup srlgs srlg sharedriskgroups sharedriskgroup"), {}),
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

_END_PAIRS = [
    pair.split("/")
    for pair in _words(
        "source/target from/to bus0/bus1 start/end src/dst src/dest src/tgt src/trg source/destination "
        "source/dest source/sink origin/destination orig/dest u/v f/t a/b a/z 1/2 0/1 i/j tail/head "
        "init/term upstream/downstream us/ds hv/lv von/nach von/bis origen/destino de/vers"
    )
]
_END_NOUNS = _words("node bus station site stop vertex junction end point endpoint city router substation")
_NODE_IDS = _words(
    "id nodeid node busid busi bus stationid stopid siteid junctionid vertexid code name nodename station "
    "site label"
)
_LINK_IDS = _words("id linkid edgeid uid branchid pipeid spanid circuitid cableid link edge name")
ROLES = ("source", "target", "nodeId", "linkId")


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


def find(wanted: str | None, names: Iterable[str]) -> str | None:
    """The column of this name, in any letter case and spacing."""
    if wanted is None:
        return None
    listed = list(names)
    if wanted in listed:
        return wanted
    return next((name for name in listed if squashed(name) == squashed(wanted) != ""), None)


def _first_of(spellings: Iterable[str], names: Iterable[str]) -> str | None:
    present = {squashed(name): name for name in reversed(list(names))}
    return next((present[spelling] for spelling in spellings if spelling in present), None)


@lru_cache(maxsize=1)
def _end_spellings() -> list[tuple[str, str]]:
    affixes = [("", ""), ("", "id"), ("", "name")]
    affixes += [("", noun + tail) for noun in _END_NOUNS for tail in ("", "id", "name")]
    affixes += [(noun, tail) for noun in _END_NOUNS for tail in ("", "id", "name")]
    affixes += [(noun + "id", "") for noun in (*_END_NOUNS, "", "v")]
    spellings = [(head + a + tail, head + b + tail) for head, tail in affixes for a, b in _END_PAIRS]
    # A bare "1" or "a" is far more often a node than a heading, and bare "start" may be a date: try it last.
    named = [pair for pair in spellings if len(pair[0]) > 1 or pair[0] == "u"]
    return sorted(named, key=lambda pair: pair[0] == "start")


def end_columns(names: Iterable[str], options: ReadingOptions) -> tuple[str, str] | None:
    """The columns that hold a link's two nodes."""
    listed = list(names)
    source, target = (find(options.columns.get(role), listed) for role in ("source", "target"))
    if source is not None and target is not None:
        return source, target
    present = {squashed(name): name for name in reversed(listed)}
    for first, second in _end_spellings():
        if (source or first in present) and (target or second in present):
            return source or present[first], target or present[second]
    return None


def node_id_column(names: Iterable[str], options: ReadingOptions) -> str | None:
    listed = list(names)
    return find(options.columns.get("nodeId"), listed) or _first_of(_NODE_IDS, listed)


def link_id_column(names: Iterable[str], options: ReadingOptions) -> str | None:
    listed = list(names)
    return find(options.columns.get("linkId"), listed) or _first_of(_LINK_IDS, listed)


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
