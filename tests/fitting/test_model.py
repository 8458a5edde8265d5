"""The estimates, against real breaks, simulated logs and SciPy's distributions."""

import csv

import numpy as np
import pytest
from scipy import optimize, stats

from netrel.fitting import fit
from netrel.fitting.backtest import share_found
from netrel.fitting.credibility import Experience, Model

RATES, SHAPE = {"CI": 0.3, "DI": 0.06, "PVC": 0.02}, 0.7


def by_material(rates):
    return {rate.values["material"]: rate for rate in rates.report.classes}


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_kitcheners_mains(shared_data):
    mains, breaks = (shared_data / "logs" / f"kitchener-{name}.csv" for name in ("mains", "breaks"))
    rates = fit(mains, breaks, by=["material"], first_year=1997, last_year=2014)
    found = {name: rate.outages_per_km_year.value for name, rate in by_material(rates).items()}
    assert (round(found["CI"], 2), round(found["DI"], 3), round(found["PVC"], 3)) == (0.33, 0.058, 0.014)
    assert round(rates.report.shape.value, 2) == 0.54
    assert rates.report.faults + sum(group.count for group in rates.report.unused) == 2706

    # Of the mains that are known to have been there by the end of 2014.
    old = {main["id"]: main for main in table(mains) if "0" < main["installed"] <= "2014"}
    later = [row["assetId"] for row in table(breaks) if "2015" <= row["date"][:4] <= "2022"]
    later = [name for name in later if name in old]
    rate_of = {row["id"]: row["outagesPerKmYear"] for row in rates}

    def share(score):
        ranked = sorted(old, key=score, reverse=True)
        metres = np.cumsum([float(old[name]["lengthM"]) for name in ranked])
        worst = set(ranked[: np.searchsorted(metres, 0.05 * metres[-1])])
        return sum(name in worst for name in later) / len(later)

    assert round(share(rate_of.get), 2) == 0.27
    assert round(share(lambda name: -int(old[name]["installed"])), 2) == 0.10


def simulated(seed, count, shape):
    random = np.random.default_rng(seed)
    assets, log, true_rates = [], [], []
    for number in range(count):
        material, km = str(random.choice(list(RATES))), random.uniform(0.1, 2)
        installed = int(random.integers(1980, 2018))
        rate = RATES[material] * (random.gamma(shape) / shape if shape else 1)
        start = max(installed + random.random(), 2000)
        assets.append({"id": number, "material": material, "installed": installed, "lengthKm": km})
        true_rates.append(rate)
        for moment in random.uniform(start, 2020, random.poisson(rate * km * (2020 - start))):
            log.append({"asset": number, "year": int(moment), "duration": random.exponential(6)})
    return assets, log, np.array(true_rates)


def test_known_rates_and_shape_are_recovered():
    assets, log, true_rates = simulated(1, 9000, SHAPE)
    rates = fit(assets, log, by="material")
    for material, found in by_material(rates).items():
        assert found.outages_per_km_year.low < RATES[material] < found.outages_per_km_year.high
        assert found.outages_per_km_year.value == pytest.approx(RATES[material], rel=0.1)
        assert found.repair_hours.value == pytest.approx(6, rel=0.1)
    assert 0.85 * SHAPE < rates.report.shape.low < SHAPE < rates.report.shape.high < 1.15 * SHAPE
    covered = [row["rateLow"] <= rate <= row["rateHigh"] for row, rate in zip(rates, true_rates, strict=True)]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.01)
    check = rates.report.backtest
    assert check.split_year == 2015
    assert check.share_found.low > 0.25
    assert check.share_found_by_age.value == pytest.approx(0.05, abs=0.025)


def experience(random, count=300):
    exposure, classes = random.uniform(0.5, 20, count), random.integers(2, size=count)
    means = np.array([0.3, 0.05])[classes] * exposure * random.gamma(SHAPE, 1 / SHAPE, count)
    return Experience(random.poisson(means).astype(float), exposure, classes, 2)


def test_the_likelihood_is_the_negative_binomials():
    data = experience(np.random.default_rng(2))
    model = Model.fitted(data, np.ones(2))
    means = model.class_rates[data.classes] * data.exposure

    def reference(shape):
        return stats.nbinom.logpmf(data.faults, shape, shape / (shape + means)).sum()

    for shape in (0.05, 1, 40):
        assert data.log_likelihood(1 / shape) == pytest.approx(reference(shape), rel=1e-10)
    assert data.log_likelihood(0) == pytest.approx(stats.poisson.logpmf(data.faults, means).sum())
    shape = optimize.minimize_scalar(lambda shape: -reference(shape), bounds=(0.01, 20)).x
    assert 1 / model.dispersion == pytest.approx(shape, rel=1e-4)
    expected = (shape + data.faults) / (shape / model.class_rates[data.classes] + data.exposure)
    assert model.rates == pytest.approx(expected, rel=1e-4)


def test_the_intervals_hold_the_truth_about_95_times_in_100():
    random, hits = np.random.default_rng(3), []
    for _ in range(400):
        model = Model.fitted(experience(random), np.ones(2))
        (low, high), (least, greatest) = model.class_intervals(), model.shape_interval()
        hits.append([*((low < [0.3, 0.05]) & (high > [0.3, 0.05])), least < SHAPE < greatest])
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.03)


def test_assets_that_are_alike_take_their_classs_rate():
    assets = [{"id": name, "km": 2} for name in "ABCD"]
    rates = fit(assets, [{"asset": name, "date": 2001 + at} for at, name in enumerate("ABCD")])
    assert [row["outagesPerKmYear"] for row in rates] == [4 / 32] * 4
    assert (rates.report.shape.value, rates.report.shape.high) == (None, None)
    rate = rates.report.classes[0].outages_per_km_year
    assert (rate.low, rate.high) == pytest.approx(stats.chi2.ppf([0.025, 0.975], [8, 10]) / 2 / 32)


def test_a_class_without_faults_still_fails():
    assets = [
        {"id": "A", "km": 1, "material": "CI"},
        {"id": "B", "km": 3, "material": "PE"},
        {"id": "C", "km": 1, "material": "new", "installed": 2015},
    ]
    rates = fit(assets, [{"asset": "A", "date": 2005}] * 4, "material", first_year=2001, last_year=2010)
    assert [row["outagesPerKmYear"] for row in rates] == pytest.approx([0.4, 0.5 / (0.5 / 0.1 + 30), 0.1])
    assert by_material(rates)["new"].outages_per_km_year.high is None


def test_classes_of_several_columns_with_blanks_and_without_lengths():
    rows = [
        ("PVC", 100, 1),
        ("pvc", 100.0, 3),
        ("PVC", 200, 1),
        (None, 200, 1),
        ("PVC", 100, 0),
        ("PVC", 100, None),
    ]
    assets = [{"id": at, "material": m, "Size": size, "km": km} for at, (m, size, km) in enumerate(rows)]
    rates = fit(assets, [{"asset": at, "date": 2020} for at in range(6)], ["material", "size"])
    assert {(*rate.values.values(), rate.length_km): rate.assets for rate in rates.report.classes} == {
        ("PVC", "100", 4): 2,
        ("PVC", "200", 1): 1,
        (None, "200", 1): 1,
        ("PVC", "100", None): 2,
    }
    assert [row.get("outagesPerKmYear") for row in rates] == [0.5, 0.5, 1, 1, None, None]
    assert [row.get("outagesPerYear") for row in rates] == [None] * 4 + [1, 1]


def test_exposure_starts_when_the_asset_was_surely_there():
    assets = [{"id": "A", "km": 1, "date laid": "2016"}, {"id": "B", "km": 1, "date laid": "2020-07-01"}]
    log = [("A", "2016-12-31"), ("A", "2017-01-01"), ("B", "2020-07-01"), ("B", "2020-07-02")]
    report = fit(assets, [{"asset": a, "date": day} for a, day in log], first_year=2001).report
    assert report.classes[0].exposure == pytest.approx(4.5)
    assert [(group.reason, group.count) for group in report.unused] == [("beforeInstallation", 2)]


def test_the_check_sees_nothing_of_the_last_quarter():
    assets = [{"id": at, "km": 1} for at in range(20)]
    log = [{"asset": 0, "date": 2001}] * 5 + [{"asset": 1, "date": 2004}] * 9 + [{"asset": 0, "date": 2004}]
    check = fit(assets, log).report.backtest
    assert (check.later_faults, check.share_found.value, check.share_found_by_age) == (10, 0.1, None)


def test_ties_share_the_worst_length():
    found = share_found(np.array([2, 1, 1, 0]), np.array([1, 4, 4, 91]), np.array([10, 20, 0, 10]))
    interval = stats.binomtest(20, 40).proportion_ci(method="wilson")
    assert (found.value, found.low, found.high) == pytest.approx((0.5, interval.low, interval.high))
