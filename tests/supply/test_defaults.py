"""Real rates are not mixed with invented ones, and where a default counts, the headline says by how much."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netrel
from netrel import Network
from netrel.questions.briefing import default_rows

QUICK = {"add_links": 0, "curves": False}
RATES = {"outages_per_km_year": 0.15, "repair_hours": 8}


def saidi(network, **options):
    return netrel.analyze(network, **QUICK | options).outages.saidi_hours.value


def down(faults, hours):
    return faults * hours / (8760 + faults * hours)


@pytest.fixture
def feeder():
    """A transformer and then 2 km of line, with the load at the far end."""
    return Network(
        list("abc"),
        [(0, 1), (1, 2)],
        ["T", "L"],
        {"isSource": [True, False, False], "demand": [0, 0, 1], "x": [0, 500, 900], "y": [0, 0, 0]},
        {"kind": ["trafo", "line"], "lengthKm": [None, 2]},
    )


def test_what_has_no_data_never_fails_beside_rates(feeder):
    analysis = netrel.analyze(feeder, **RATES, **QUICK)
    assert analysis.outages.saidi_hours.value == pytest.approx(8760 * down(0.3, 8))
    assert [row["dataOrigin"] for row in analysis.links] == ["default", "options"]
    (row,) = default_rows(analysis)
    assert (row.value, row.detail, analysis.default_share) == ("4", "1 transformer and 3 nodes", None)


@pytest.mark.parametrize("unit", [None, "m"])
def test_a_default_that_is_given_keeps_its_meaning(feeder, unit):
    analysis = netrel.analyze(feeder, **RATES, **QUICK, link_availability=0.999, coordinate_unit=unit)
    lost = 1 - 0.999 * (1 - down(0.3, 8))
    assert analysis.lost_share.value == pytest.approx(lost)
    assert analysis.default_share.value == pytest.approx(1 - down(0.3, 8) / lost)
    assert [row.detail for row in default_rows(analysis)] == ["3 nodes", "1 transformer"]


@pytest.mark.parametrize("options", [{}, RATES | {"terminals": ["a", "c"]}, RATES | {"services": ["a:c"]}])
def test_other_questions_and_networks_without_rates_keep_the_defaults(feeder, options):
    analysis = netrel.analyze(feeder, **options, **QUICK)
    lost = 1 - 0.9999**3 * 0.999 * (1 - down(0.3, 8) if options else 0.999)
    assert analysis.lost_share.value == pytest.approx(lost)
    assert analysis.default_share.value == pytest.approx(1 - bool(options) * down(0.3, 8) / lost)


def test_a_what_if_goes_by_the_same_rule(feeder):
    result = netrel.what_if(feeder, {"addLink": ["a:c"]}, **RATES)
    assert result.before.outages.saidi_hours.value == pytest.approx(8760 * down(0.3, 8))
    assert "perfect-new-link" in [one.code for one in result.notes]


@given(st.integers(0, 10_000))
def test_a_plan_delivers_what_it_promised_under_classes(seed):
    random, count = np.random.default_rng(seed), 6
    tree = Network(
        list(map(str, range(count))),
        [(random.integers(node), node) for node in range(1, count)],
        (),
        {"isSource": np.arange(count) == 0, "x": random.random(count) * 9, "y": random.random(count) * 9},
        {"material": random.choice(["CI", "DI"], count - 1).tolist()},
    )
    classes = [
        {"material": "CI", "outagesPerKmYear": 0.5, "repairHours": 30},
        {"outagesPerKmYear": 0.05, "repairHours": 10},
    ]
    options = {"failure_classes": classes, "coordinate_unit": "km"}
    analysis = netrel.analyze(tree, add_links=1, curves=False, **options)
    (link,), (step,) = analysis.recommendations, analysis.steps
    assert 1 - link.availability == pytest.approx(down(0.05 * link.length_km, 10))
    built = netrel.what_if(tree, step.changes, **options)
    assert 1 - built.after.supplied_share.value == pytest.approx(link.unreliability_after, rel=1e-7)


def test_cineldi_needs_no_node_availability(shared_data):
    files = sorted((shared_data / "outages/cineldi").glob("*.csv"))
    network = netrel.read(files)
    outages = netrel.analyze(network, **QUICK).outages
    assert (round(outages.saidi_hours.value, 2), outages.saifi.method) == (0.70, "exact")
    assert saidi(network, node_availability=0.9999) == pytest.approx(9.48, abs=0.005)
    temporary = network.link_numbers("temporaryPerYear").sum()
    assert outages.maifi.value == pytest.approx(temporary)
    # If the one breaker did not reclose, each temporary fault would put all out until the sectioning time.
    by_hand = netrel.read(files, columns={"recloserAt": "none"})
    assert saidi(by_hand) == pytest.approx(outages.saidi_hours.value + 0.5 * temporary)


@pytest.mark.parametrize("given", [{}, {"link_availability": 0.999}])
def test_coordinates_give_no_length_to_valves_and_transformers(shared_data, given):
    water = netrel.read(shared_data / "outages/ky24_v.inp")
    assert saidi(water, coordinate_unit="ft", **RATES, **given) == saidi(water, **RATES, **given)
    plain, placed = (
        netrel.read(shared_data / "models/mv_oberrhein.json", crs=crs) for crs in (None, "EPSG:31467")
    )
    assert saidi(placed, **RATES, **given) == saidi(plain, **RATES, **given)
    assert saidi(placed, **RATES, link_availability=0.99) > saidi(placed, **RATES, **given)
