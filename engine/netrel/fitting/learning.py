"""From assets and a log of their faults to a rate for each asset."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from netrel.errors import InputError
from netrel.fitting.assets import read_assets
from netrel.fitting.backtest import backtest
from netrel.fitting.credibility import Model
from netrel.fitting.dates import FIRST_YEAR, LAST_YEAR
from netrel.fitting.fault_log import read_log
from netrel.fitting.history import History
from netrel.fitting.matching import match
from netrel.fitting.rates import Rates, rate_columns
from netrel.fitting.register import classes_of, installation_years
from netrel.fitting.repairs import repair_times
from netrel.fitting.report import ClassRate, FitReport, Fitted, fitted
from netrel.fitting.roles import with_roles_checked
from netrel.fitting.tables import as_text
from netrel.formats.columns.names import find
from netrel.formats.quoting import quoted
from netrel.options.reading import ReadingOptions
from netrel.wording import counted, listing

_FEW_FAULTS = 5


def fit(
    assets: Any,
    log: Any,
    by: str | Iterable[str] | None = (),
    *,
    first_year: int | None = None,
    last_year: int | None = None,
    **reading_options: Any,
) -> Rates:
    """Each asset's failure rate, learned from a log of faults by gamma-Poisson credibility.

    An asset with n faults in E km-years, in a class of rate c, gets (a + n) / (a / c + E). A class's rate is
    its faults over its km-years, the shape a is fitted by maximum likelihood, and E starts at installation.

    `assets` is a network, its files, or a register with ids and lengths as a file or as rows. `log` is a
    file or rows. `by` names the columns that make the classes. Both years count in full, and are by default
    the log's first and last. The other options are those of `netrel.read`.

    The rows have `id` and `outagesPerKmYear`, or `outagesPerYear` for an asset without a length, and
    `repairHours` if the log has durations. The result's `report` has the classes and the unused records.

    >>> mains = [{"id": "A", "lengthKm": 2}, {"id": "B", "lengthKm": 2}]
    >>> breaks = [{"asset": "A", "date": "3 Mar 2021"}, {"asset": "B", "date": "31.12.2024"}]
    >>> [(row["id"], row["outagesPerKmYear"]) for row in fit(mains, breaks)]
    [('A', 0.125), ('B', 0.125)]
    """
    options = with_roles_checked(ReadingOptions.of(**reading_options))
    years = _checked_years(first_year, last_year)
    warnings: list[str] = []
    notices: list[str] = []
    fault_log = read_log(log, options, notices)
    register = read_assets(assets, fault_log, options, notices)
    for column in options.units:
        if not register.other_ids and not find(
            column, [*register.records.columns, *fault_log.records.columns]
        ):
            raise InputError(f"--units: neither the assets nor the log have a column {quoted(column)}.")
    classes, values = classes_of(register.records, [by] if isinstance(by, str) else list(by or ()), notices)
    installed = installation_years(register.records, options, notices)
    faults = match(fault_log, register, installed, years, warnings, notices)

    history = History(register.km, register.copies, installed, 2 * classes + np.isnan(register.km), faults)
    model = history.model_until(faults.last_year + 1)
    repairs = repair_times(faults, classes, len(values))
    hours = (
        np.array([time.value for time in repairs], np.float64) if repairs else np.full(len(values), np.nan)
    )
    columns = rate_columns(register, model.rates, hours[classes], warnings)
    columns["loggedFaults"] = model.experience.faults.astype(np.int64)
    columns["rateLow"], columns["rateHigh"] = model.rate_intervals()

    class_rates = _class_rates(history, model, values, repairs)
    if (check := backtest(history)) is None:
        notices.append(
            "There is no check of the fit: that needs faults before and in the last quarter of the years."
        )
    shape = 1 / model.dispersion if model.dispersion else np.inf
    report = FitReport(
        first_year=faults.first_year,
        last_year=faults.last_year,
        assets=len(register.ids),
        records=len(fault_log.records),
        faults=int(faults.counts.sum()),
        shape=fitted(shape, *model.shape_interval(), "maximum likelihood, with a likelihood-ratio interval"),
        classes=class_rates,
        unused=faults.unused,
        backtest=check,
        notices=tuple(dict.fromkeys([*warnings, *_caveats(history, model, class_rates), *notices])),
    )
    return Rates(columns, report, register.id_heading)


def _checked_years(first: Any, last: Any) -> tuple[int | None, int | None]:
    years = []
    for flag, year in (("--from", first), ("--to", last)):
        text = as_text(year)
        if year is not None and not (text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR):
            raise InputError(f"{flag} is {quoted(year)}. Give a year, such as 2014.")
        years.append(None if year is None else int(text))
    if years[0] and years[1] and years[0] > years[1]:
        raise InputError(f"--from {first} is after --to {last}. Swap them.")
    return years[0], years[1]


def _class_rates(
    history: History, model: Model, values: list[dict[str, str | None]], repairs: list[Fitted] | None
) -> tuple[ClassRate, ...]:
    """Those with the most faults come first."""
    data = model.experience
    sizes, km = np.bincount(data.classes), data.by_class(np.nan_to_num(history.km))
    low, high = model.class_intervals()
    rates = []
    for number in np.flatnonzero(sizes).tolist():
        group, lacks_length = divmod(number, 2)
        method = (
            "faults over exposure" if data.class_faults[number] else "the overall rate, lowered for no faults"
        )
        rate = fitted(
            model.class_rates[number],
            low[number],
            high[number],
            f"{method}, with a gamma interval",
        )
        rates.append(
            ClassRate(
                values=values[group],
                assets=int(sizes[number]),
                length_km=None if lacks_length else float(km[number]),
                faults=int(data.class_faults[number]),
                exposure=float(data.class_exposure[number]),
                outages_per_km_year=None if lacks_length else rate,
                outages_per_year=rate if lacks_length else None,
                repair_hours=repairs[group] if repairs else None,
            )
        )
    return tuple(sorted(rates, key=lambda rate: (-rate.faults, -rate.exposure)))


def class_name(rate: ClassRate) -> str:
    return ", ".join("(blank)" if value is None else value for value in rate.values.values()) or "All"


def _caveats(history: History, model: Model, classes: tuple[ClassRate, ...]) -> list[str]:
    def names(chosen: list[ClassRate]) -> str:
        return listing(
            [quoted(class_name(rate)) + " without a length" * (not rate.length_km) for rate in chosen[:5]],
            len(chosen),
        )

    caveats = []
    if lacking := int((~history.has_length).sum()):
        caveats.append(
            f"No length, or a length of 0, is given for {counted(lacking, 'asset')}. Such assets are fitted "
            "apart, and get a rate a year and not a rate per km."
        )
    if faultless := [rate for rate in classes if not rate.faults]:
        caveats.append(
            f"No faults are logged for {names(faultless)}. Such a class takes the overall rate, lowered by "
            "its own time without faults."
        )
    if thin := [rate for rate in classes if 0 < rate.faults < _FEW_FAULTS]:
        caveats.append(
            f"Fewer than {_FEW_FAULTS} faults are logged for {names(thin)}, so those rates are rough."
        )
    if not model.dispersion:
        caveats.append("The assets of a class differ no more than by chance, so each takes its class's rate.")
    return caveats
