"""The fitted rates as rows, and as a file that can be given beside the network."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from netrel.arrays import Floats
from netrel.errors import InputError
from netrel.fitting.register import Register
from netrel.fitting.report import FitReport
from netrel.network import rows_of
from netrel.network.properties import Column
from netrel.units import HOURS_PER_YEAR
from netrel.wording import counted


class Rates(list[dict[str, Any]]):
    """A plain dictionary for each asset, in the order of the assets. `report` says how they were found."""

    def __init__(self, columns: dict[str, Column], report: FitReport, id_heading: str) -> None:
        super().__init__(rows_of(columns, report.assets))
        self.report = report
        self._names = list(columns)
        self._id_heading = id_heading

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the rows as CSV."""
        from netrel.formats.writers import output, tables

        check_output(Path(path))
        table = {
            self._id_heading if name == "id" else name: [row.get(name) for row in self]
            for name in self._names
        }
        output.replace_file(Path(path), tables.csv_table(table))


def check_output(path: Path) -> None:
    if path.suffix.lower() not in ("", ".csv", ".txt"):
        raise InputError(f"The rates are written as CSV, so call the file {path.with_suffix('.csv').name}.")


def rate_columns(register: Register, rates: Floats, repair: Floats, warnings: list[str]) -> dict[str, Column]:
    """`repair` is NaN where the log gives none.

    An analysis prefers an availability, an MTBF or a rate a year to a rate per km. Where the network has
    one of those, the fitted rate is given in that form too, which replaces it.
    """
    has_length = ~np.isnan(register.km)
    yearly = np.where(has_length, rates * register.km / register.copies, rates)
    own = {name: ~np.isnan(values) for name, values in register.own_data.items()}
    hours = np.where(np.isnan(repair), register.own_data.get("repairHours", np.nan), repair)
    down = yearly * hours / (HOURS_PER_YEAR + yearly * hours)
    numbers = {
        "outagesPerKmYear": np.where(has_length, rates, np.nan),
        "outagesPerYear": np.where(~has_length | own.get("outagesPerYear", False), yearly, np.nan),
        "repairHours": repair,
    }
    forms = {"mtbfHours": HOURS_PER_YEAR / yearly, "availability": 1 - down, "unavailability": down}
    numbers |= {name: np.where(own[name], values, np.nan) for name, values in forms.items() if name in own}
    is_stated = own.get("availability", np.False_) | own.get("unavailability", np.False_)
    if kept := int((is_stated & np.isnan(hours)).sum()):
        warnings.append(
            f"The network gives an availability for {counted(kept, 'asset')}, and an analysis will use that "
            "and not the fitted rate. Remove that column, or give the log durations, or give the network "
            "repairHours."
        )
    elif np.isnan(hours).any():
        warnings.append(
            "The log gives no durations, so an analysis needs --repair-hours or a repairHours column."
        )
    numbers = {name: values for name, values in numbers.items() if not np.isnan(values).all()}
    if replaced := [name for name in numbers if own.get(name, np.False_).any()]:
        warnings.append(f"Given after the network, the rates replace its own {', '.join(replaced)}.")
    return {"id": register.ids, **register.ends, **numbers}
