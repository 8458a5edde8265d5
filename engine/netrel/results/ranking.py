"""Which nodes and links matter most, by the question that an analysis answers."""

import numpy as np

from netrel.arrays import Floats, Integers
from netrel.results.analysis import Analysis
from netrel.results.elements import ResultTable


def numbers_in(table: ResultTable, field: str) -> Floats:
    """0 where there is no value. Results that an older release stored lack whole columns."""
    return np.nan_to_num(np.array(table.columns.get(field, np.zeros(len(table))), dtype=np.float64))


def blame(analysis: Analysis, table: ResultTable) -> Floats:
    """Two rows: each element's share of what is lost, and how far that may be off."""
    if analysis.question == "services":
        return np.array([numbers_in(table, f"serviceCriticality{end}") for end in ("", "Error")])
    share, error, lost = "criticality", "importanceError", analysis.combined.unreliability
    if analysis.question == "supply" and analysis.demand_not_supplied:
        share, error, lost = "supplyCriticality", "supplyImportanceError", analysis.demand_not_supplied.value
    down = 1 - numbers_in(table, "availability")
    return np.array([numbers_in(table, share), down * numbers_in(table, error) / (lost or 1)])


def worst_first(values: Floats) -> Integers:
    return np.argsort(-values, kind="stable")


def standing(analysis: Analysis, table: ResultTable) -> Integers:
    """Each element's best place in any of the rankings that a planner is shown, counted from 0."""
    down = 1 - numbers_in(table, "availability")
    others = ("demandCutOff", "hoursWithoutSupplyPerYear", "interruptionsPerYear", "isolationProbability")
    places = np.full(len(table), len(table))
    for values in (
        blame(analysis, table)[0],
        down * numbers_in(table, "nodesCutOff"),
        *(numbers_in(table, field) for field in others),
    ):
        places = np.where(values > 0, np.minimum(places, np.argsort(worst_first(values))), places)
    return places
