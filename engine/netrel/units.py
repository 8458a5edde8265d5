"""Units as columns, cells and options spell them, each with the factor that brings it to netrel's own."""

from collections.abc import Mapping

HOURS_PER_YEAR = 8760

Units = Mapping[str, float]
"""Spelled as `squashed` gives them."""


def _spelled(factors: Units) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


_YEARS = "a y yr yrs year years annum"
SPANS = _spelled(
    {
        "h hr hrs hour hours": 1,
        "s sec seconds": 1 / 3600,
        "min mins minutes": 1 / 60,
        "d day days": 24,
        "week weeks": 168,
        "month months": HOURS_PER_YEAR / 12,
        _YEARS: HOURS_PER_YEAR,
    }
)
_EVENTS = ("f", "occ", "failure", "outage", "fault", "break", "cut", "event")
_COUNTS_PER = ("per", "1per", *(f"{event}{plural}per" for event in _EVENTS for plural in ("", "s")))
_MILE = 1.609344

SHARE = _spelled({"fraction pu": 1, "percent pct pc": 0.01})
SHARE_OF_TIME = SHARE | {
    f"{span}per{year}": SPANS[span] / HOURS_PER_YEAR
    for span in ("h", "hr", "hrs", "hours", "min", "mins", "minutes")
    for year in _YEARS.split()
}
TIME = _spelled({"hmm hhmm hhmmss": 1}) | {
    span + each: hours
    for span, hours in SPANS.items()
    for each in ("", *(f"per{event}" for event in _EVENTS))
}
DISTANCE = _spelled(
    {
        "km kms kilometre kilometres kilometer kilometers": 1,
        "m metre metres meter meters": 0.001,
        "cm centimetres centimeters": 1e-5,
        "mi mile miles": _MILE,
        "ft feet foot": 0.0003048,
        "in inch inches": 0.0000254,
    }
)
RATE = _spelled({"fit": HOURS_PER_YEAR / 1e9, "percentpera percentperyr percentperyear": 0.01}) | {
    per + span: HOURS_PER_YEAR / hours for per in _COUNTS_PER for span, hours in SPANS.items()
}
RATE_BY_LENGTH = {
    per + unit: 1 / (count * km)
    for per in _COUNTS_PER
    for name, km in _spelled({"km": 1, "mi mile miles": _MILE}).items()
    for count, length in ((1, name), (100, f"100{name}"), (1000, f"1000{name}"))
    for year in ("a", "y", "yr", "year")
    for unit in (length + year, f"{length}per{year}", year + length, f"{year}per{length}")
}
DEGREES = _spelled({"deg degrees dd wgs84": 1})
AS_GIVEN = _spelled({"mw kw mva gbps mbps lps": 1})
"""Demand and capacity stay in the file's own unit, whichever that is."""
