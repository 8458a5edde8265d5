"""What a column's name says about its content and unit."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from netrel.errors import InputError
from netrel.formats.columns.names import ROLES, find, is_declined, squashed, words
from netrel.formats.quoting import quoted, some
from netrel.network.properties import DEVICE_INPUTS, FAILURE_PROPERTIES
from netrel.options.reading import ReadingOptions
from netrel.units import (
    AS_GIVEN,
    DEGREES,
    DISTANCE,
    RATE,
    RATE_BY_LENGTH,
    SHARE,
    SHARE_OF_TIME,
    TIME,
    Units,
)

FAILURE_DATA = (*FAILURE_PROPERTIES, "outagesPerKmYear")
SHARES = ("availability", "unavailability")
RATES = ("outagesPerYear", "outagesPerKmYear")
TEMPORARY = ("temporaryPerYear", "temporaryPerKmYear")

_FAILURES = words(
    "outagerate failurerate faultrate outrate failrate breakrate burstrate cutrate outagefrequency "
    "failurefrequency faultfrequency outages failures faults cuts breaks bursts"
)
_PASSING = words("temporary transient momentary temp")
_TEMPORARY_FAULTS = tuple(word + noun for word in _PASSING for noun in (*_FAILURES, "rate"))
_TEMPORARY_SYMBOLS = (*_PASSING[:3], *(symbol + word for symbol in ("lambda", "λ") for word in _PASSING))
_QUALIFIERS = re.compile("^(average|avg|mean|forced|unplanned|sustained|permanent|perm)+")
"""Words that may lead a name of failure data without changing what it is. Planned and momentary do."""
_SUBSCRIPTS = re.compile("^(permanent|perm|sustained|forced)")
"""The same after a symbol, as in lambda_perm."""


@dataclass(frozen=True)
class Quantity:
    stems: tuple[str, ...]
    """Names for it, best first. A column's name is one of these and perhaps a unit."""
    units: Units
    needs_unit: bool = False
    """Without one, the column cannot be used."""
    vague_stems: tuple[str, ...] = ()
    """Words that mean too many things on their own, but are plain with one of these units."""


QUANTITIES = {
    "availability": Quantity(
        words("availability availabili avail linkavailability nodeavailability reliability"), SHARE
    ),
    "unavailability": Quantity(
        words(
            "unavailability unavailabi unavail failureprobability failureprob failprob "
            "probabilityoffailure pfail"
        ),
        SHARE_OF_TIME,
        vague_stems=words("for efor outagerate downtime outagetime outageduration"),
    ),
    "mtbfHours": Quantity(words("mtbf mttf meantimebetweenfailures meantimetofailure"), TIME),
    "repairHours": Quantity(
        words(
            "mttr repairtime repair meantimetorepair timetorepair repairduration outageduration "
            "restorationtime"
        ),
        TIME,
        vague_stems=words("outagetime duration r"),
    ),
    "outagesPerYear": Quantity(_FAILURES, RATE, needs_unit=True, vague_stems=words("lambda λ rate")),
    "outagesPerKmYear": Quantity(
        _FAILURES, RATE_BY_LENGTH, needs_unit=True, vague_stems=words("lambda λ rate")
    ),
    "temporaryPerYear": Quantity(_TEMPORARY_FAULTS, RATE, needs_unit=True, vague_stems=_TEMPORARY_SYMBOLS),
    "temporaryPerKmYear": Quantity(
        _TEMPORARY_FAULTS, RATE_BY_LENGTH, needs_unit=True, vague_stems=_TEMPORARY_SYMBOLS
    ),
    "remoteHours": Quantity(
        words("remotetime remoteswitchingtime remotecontroltime scadatime scadaswitchingtime"),
        TIME,
        vague_stems=words("remote remoteswitching"),
    ),
    "lengthKm": Quantity(
        words(
            "length len linelength routelength pipelength fibrelength fiberlength circuitlength cablelength "
            "distance dist"
        ),
        DISTANCE,
        needs_unit=True,
    ),
    "capacity": Quantity(words("capacity snom ratea contrating linkspeedraw bandwidth"), AS_GIVEN),
    "demand": Quantity(words("demand basedemand basedeman load mwload peakdemand peakload"), AS_GIVEN),
    "customers": Quantity(
        words(
            "customers numberofcustomers noofcustomers nocustomers numcustomers ncustomers nrcustomers "
            "customercount customersserved customersconnected connectedcustomers totalcustomers ncust "
            "numcust consumers numberofconsumers noofconsumers numberofmeters noofmeters metercount meters "
            "serviceconnections households"
        ),
        {},
    ),
    "switchingHours": Quantity(
        words(
            "switchingtime sectioningtime sectionalisingtime sectionalizingtime isolationtime isolatingtime "
            "switchtime switchingduration timetoswitch timetoisolate shutofftime"
        ),
        TIME,
        vague_stems=words("switching sectioning isolation"),
    ),
    "latitude": Quantity(words("latitude lat stoplat"), DEGREES),
    "longitude": Quantity(words("longitude lon lng long stoplon"), DEGREES),
    "x": Quantity(words("x xcoord xcoordinate easting graphicsx positionx"), {}),
    "y": Quantity(words("y ycoord ycoordinate northing graphicsy positiony"), {}),
    "name": Quantity(
        words("name label nodename busname stationname stopname sitename substationname osmname"), {}
    ),
    "isSource": Quantity(words("issource"), {}),
    "riskGroups": Quantity(words("riskgroups riskgroup srlgs srlg sharedriskgroups sharedriskgroup"), {}),
}
_LAST = 99
"""The rank of a spelling that serves only where no other is found."""
# property: {whole column name: unit}
_IRREGULAR = {
    "lengthKm": {"km": "km", "miles": "mi"},
    "outagesPerKmYear": {stem + "perkm": "" for stem in _FAILURES},
}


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
    Layout(
        "CINELDI",
        ("lambdaperm", "lambdatemp", "rperm", "rtemp", "sectioningtime"),
        {
            "outagesPerYear": ("lambdaperm", "per year"),
            "temporaryPerYear": ("lambdatemp", "per year"),
            "repairHours": ("rperm", "hours"),
            "switchingHours": ("sectioningtime", "hours"),
        },
    ),
    Layout("MATPOWER", ("pd", "qd"), {"demand": ("pd", "MW")}),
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
    quantity = QUANTITIES[name]
    if is_declined(name, options):
        return None
    present = listed = list(columns)
    told = {column: unit for key, unit in options.units.items() if (column := find(key, listed))}
    if (column := find(options.columns.get(name), listed)) is not None:
        unit = squashed(told[column]) if column in told else _unit_of_chosen(name, column)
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
        if spelling := _spelling(name, squashed(column), has_unit=column in told):
            candidates.append((spelling[0], column, spelling[1], ""))
    # On a timetable a duration is a time of travel.
    if name == "repairHours" and candidates and not any(meaning_of(rate, present, options) for rate in RATES):
        candidates = [found for found in candidates if found[0] != _LAST or found[1] in told]
    candidates.sort(key=lambda found: (found[1] not in told, quantity.needs_unit and not found[2], found[0]))
    for _, column, unit, basis in candidates:
        if column in told:
            if squashed(told[column]) in quantity.units:
                return Meaning(column, quantity.units[squashed(told[column])], chosen=True)
        elif unit:
            return Meaning(column, quantity.units[unit], basis)
        elif quantity.units is TIME:
            return Meaning(column, 1, "taken to be hours; --units says otherwise")
        else:
            return Meaning(column, None if quantity.needs_unit else 1)
    return None


def _spelling(name: str, column: str, has_unit: bool) -> tuple[int, str] | None:
    """How good a name for the property this is (0 is best), and its unit. `has_unit`: from elsewhere."""
    quantity = QUANTITIES[name]
    if column in _IRREGULAR.get(name, ()):
        return _LAST, _IRREGULAR[name][column]
    forms = (column, _QUALIFIERS.sub("", column)) if name in FAILURE_DATA else (column,)
    for is_qualified, form in enumerate(forms):
        for rank, stem in enumerate((*quantity.stems, *quantity.vague_stems)):
            if not form.startswith(stem):
                continue
            unit, is_vague = form.removeprefix(stem), rank >= len(quantity.stems)
            if is_vague and name in FAILURE_DATA and unit not in quantity.units:
                unit = _SUBSCRIPTS.sub("", unit)
            if unit != "in" and unit.removeprefix("in") in quantity.units:
                unit = unit.removeprefix("in")
            elif unit or (is_vague and not has_unit):
                continue
            return (_LAST if is_vague else rank + is_qualified * len(quantity.stems)), unit
    return None


def _unit_of_chosen(name: str, column: str) -> str:
    """The unit that ends a name such as "Trassenlänge (m)" or "uptime %", or "" if none does."""
    endings = (squashed(column[word.start() :]) for word in re.finditer(r"[/%]|[^\W_]+", column))
    # These three are easily taken for one another, and only the unit tells them apart.
    alike = TEMPORARY if name in TEMPORARY else (*RATES, "unavailability")
    owners = (name, *alike) if name in alike else (name,)
    for ending in endings:
        # "Faults per 100 km" gives no span of time, but the property that it is chosen for does.
        unit = ending + "peryear" if ending + "peryear" in RATE_BY_LENGTH else ending
        owner = next((owner for owner in owners if unit in QUANTITIES[owner].units), None)
        if owner == name:
            return unit
        if owner is not None:
            raise InputError(
                f"--columns: by its unit, {quoted(column)} holds {owner} and not {name}. Say --columns "
                f"{quoted(f'{owner}={column}')}, or give its true unit with --units."
            )
    return ""


def unknown_unit(column: str, unit: str) -> InputError:
    return InputError(
        f"--units: {quoted(unit)} is not a unit for column {quoted(column)}. The units are %, fraction, "
        "h/year; km, m, mi, ft; minutes, hours, days, years; /year, /hour, FIT; /km/year, /100km/year, "
        "/100mi/year. If the column's name does not say what it holds, name it in --columns too."
    )


def check_roles(options: ReadingOptions) -> None:
    known = (*ROLES, *QUANTITIES, *DEVICE_INPUTS)
    if unknown := [key for key in options.columns if key not in known]:
        raise InputError(f"--columns: there is no {some(unknown)}. Use {', '.join(known)}.")
