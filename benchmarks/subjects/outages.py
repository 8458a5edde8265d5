"""Supply figures: what their causes cost, risk groups, isolation, and devices beside WNTR and OpenDSS."""

from dataclasses import replace
from functools import partial

import numpy as np

import netrel
from benchmarks.measuring import fastest, peak_megabytes
from benchmarks.networks import KDL, NET6, shared_file, utility
from benchmarks.processes import in_new_process
from benchmarks.subjects.exact import WIDE_FILES
from benchmarks.table import Row, Table, Target
from netrel import Options, Runner, methods
from netrel.measures import isolation
from netrel.measures.study import Study
from netrel.network.devices import Devices, regions
from netrel.questions.switched_supply import SwitchedSupply

FIGURES_ONLY = {"add_links": 0, "curves": False}
UTILITY = {"repair_hours": 5, "node_availability": 1}


def causes(quick: bool) -> Table:
    rows = []
    for path in map(shared_file, WIDE_FILES[: 1 if quick else None]):
        for nodes_fail in (True, False):
            options = Options(repair_hours=8, node_availability=0.9999 if nodes_fail else 1)
            problem = SwitchedSupply.of(Study.of(netrel.read(path), options)).problem
            once, _ = fastest(partial(methods.supply, problem, options, Runner()), repeats=2)
            every, found = fastest(partial(methods.supply_causes, problem, options, Runner()), repeats=2)
            is_met = every <= 5 * once and found.method != "sampled"
            times = f"{once:.2f}", f"{every:.2f}", f"{every / once:.1f}×"
            rows.append(
                (path.stem, "yes" if nodes_fail else "no", found.method, *times, Target("5×", is_met))
            )
    return Table(
        ("Network", "Nodes fail", "Method", "Supply, s", "With all causes, s", "Ratio", "Target"), rows
    )


def risk_groups(quick: bool) -> Table:
    network, random, rows = netrel.read("topohub:sndlib/germany50"), np.random.default_rng(0), []
    for size in (2,) if quick else (2, 4, 8):
        chosen = [random.choice(network.link_count, size, replace=False) for _ in range(10)]
        groups = [
            [at for at, links in enumerate(chosen) if link in links] for link in range(network.link_count)
        ]
        grouped = replace(network, link_properties={"riskGroups": groups})
        given = {"risk_group_availability": 0.999, "sources": ["Berlin"], **FIGURES_ONLY}
        seconds, found = fastest(partial(netrel.analyze, grouped, **given), repeats=1)
        used = found.combined.method, found.importance_method, found.supply_importance_method
        rows.append((size, *used, f"{seconds:.1f}", Target("exact", set(used) == {"exact"})))
    return Table(("Links in a group", "Reliability", "Importance", "Supply", "Seconds", "Target"), rows)


def isolation_errors(quick: bool) -> Table:
    files = (
        "topohub:sndlib/germany50",
        "topohub:sndlib/giul39",
        shared_file(KDL),
        shared_file(WIDE_FILES[2]),
    )
    rows = []
    for network in map(netrel.read, files[: 1 if quick else None]):
        study = Study.of(network, Options())
        seconds, found = fastest(partial(isolation.findings, study), repeats=2)
        values, errors = found.nodes["isolationProbability"], found.nodes["isolationProbabilityError"]
        worst, counted = (errors / np.maximum(values, 1e-300))[values > 1e-12].max(), (values > 1e-12).sum()
        rows.append((network.name, counted, f"{worst:.1%}", f"{seconds:.2f}", Target("10%", worst < 0.1)))
    return Table(("Network", "Nodes above 1e-12", "Largest relative error", "Seconds", "Target"), rows)


def large_utility(quick: bool) -> Table:
    feeders = 20 if quick else 1000
    headings = ("Figures", "Nodes", "Method", "Seconds", "Peak MB", "At a tenth, s", "Growth", "Target")
    return Table(headings, [in_new_process(utility_cost, feeders, whole) for whole in (False, True)])


def utility_cost(feeders: int, whole: bool) -> Row:
    def run(network: netrel.Network) -> str:
        if whole:
            return netrel.analyze(network, **UTILITY, **FIGURES_ONLY).supply_importance_method
        return supply_figures(network)["supply_importance_method"]

    tenth, _ = fastest(partial(run, utility(feeders // 10)), repeats=3)
    network = utility(feeders)
    seconds, method = fastest(partial(run, network), repeats=2)
    megabytes = peak_megabytes()
    return (
        "All but curves and plan" if whole else "Indices and criticalities",
        f"{network.node_count:,}",
        method,
        f"{seconds:.2f}",
        f"{megabytes:,.0f}",
        f"{tenth:.2f}",
        f"{seconds / tenth:.1f}×",
        Target("30 s, 2 GB, 12×", seconds < 30 and megabytes < 2000 and seconds <= 12 * tenth),
    )


def automation(quick: bool) -> Table:
    """The same utility with remote control, and with ties that each take their own time to close."""
    plain, random = utility(20 if quick else 1000), np.random.default_rng(0)
    links, is_tie = plain.link_properties, plain.link_properties["normallyOpen"]
    is_remote = random.random(plain.link_count) < 0.1
    remote = {
        "remoteAt": [at if flag else None for at, flag in zip(links["switchAt"], is_remote, strict=True)]
    }
    own_times = np.where(is_tie, random.uniform(0.25, 2, plain.link_count), links["switchingHours"])
    cases = {
        "By hand": {},
        "A tenth of the switches remote": remote,
        "Each of those with its own time": remote
        | {"remoteHours": np.where(is_remote, own_times * random.random(plain.link_count) / 2, np.nan)},
        "Each tie with its own time": {"switchingHours": own_times},
    }
    rows, first = [], None
    for name, more in cases.items():
        network = replace(plain, link_properties=links | more)
        seconds, figures = fastest(partial(supply_figures, network), repeats=2)
        first, times = first or seconds, np.unique(network.link_numbers("switchingHours")[is_tie])
        saidi, target = (
            figures["outages"].saidi_hours.value,
            Target("3×", seconds <= 3 * first) if more else "",
        )
        rows.append(
            (name, f"{len(times):,}", f"{saidi:.4f}", f"{seconds:.2f}", f"{seconds / first:.1f}×", target)
        )
    return Table(("Devices", "Closing times by hand", "SAIDI, h", "Seconds", "Ratio", "Target"), rows)


def supply_figures(network: netrel.Network) -> dict:
    study = Study.of(network, Options(**UTILITY))
    return SwitchedSupply.of(study).findings(study).figures


def segments(quick: bool) -> Table:
    """Both start from a network in memory and the same valves, and must find the same partition."""
    import wntr

    path = shared_file("networks/epanet/Net3.inp" if quick else NET6)
    model = wntr.network.WaterNetworkModel(str(path))
    valves = wntr.network.generate_valve_layer(model, "strategic", 2, seed=0)
    theirs, (of_node, of_link, _) = fastest(partial(wntr.metrics.valve_segments, model.to_graph(), valves), 1)

    network = netrel.read(path, include_out_of_service=True, repeated_links="keep")
    at = valves.groupby("link")["node"].agg(list)

    def ours() -> np.ndarray:
        fitted = replace(network, link_properties={"switchAt": list(map(at.to_dict().get, network.link_ids))})
        return regions(fitted.link_ends, fitted.node_count, Devices.of(fitted).segment_bounds)

    seconds, labels = fastest(ours)
    expected = [*of_node[list(network.node_ids)], *of_link[list(network.link_ids)]]
    count = len(set(expected))
    assert len(set(zip(labels.tolist(), expected, strict=True))) == len(set(labels.tolist())) == count
    times = f"{1000 * theirs:,.0f}", f"{1000 * seconds:.1f}", f"{theirs / seconds:.0f}×"
    row = path.stem, f"{len(valves):,}", f"{count:,}", *times, Target("20×", theirs >= 20 * seconds)
    return Table(("Network", "Valves", "Segments", "WNTR, ms", "netrel, ms", "Speed-up", "Target"), [row])


def relcalc(quick: bool) -> Table:
    """One feeder with fuses only. OpenDSS sums single faults, so netrel's figures are a little lower."""
    import opendssdirect as dss

    network = utility(1, fuses_only=True, size=200 if quick else 20_000)
    rates = network.link_numbers("outagesPerYear") * 200 / network.link_count
    network = replace(network, link_properties={**network.link_properties, "outagesPerYear": rates})
    script = ["clear", f"new circuit.feeder bus1=n{network.node_count - 1} basekv=11"]
    for link, (one, other) in enumerate(network.link_ends):
        data = f"length=1 faultrate={rates[link]:.17g} pctperm=100 repair={UTILITY['repair_hours']}"
        script.append(f"new line.l{link} bus1=n{one} bus2=n{other} r1=1e-4 x1=1e-4 c1=0 c0=0 {data}")
        if network.link_properties["breakerAt"][link]:
            script.append(f"new fuse.f{link} monitoredobj=line.l{link} ratedcurrent=1e9")
    for node, count in enumerate(network.node_properties["customers"]):
        if count:
            script.append(f"new load.c{node} bus1=n{node} kv=11 kw=0.01 numcust={count:.0f}")
    dss.Commands("\n".join([*script, "new energymeter.m element=line.l0", "solve"]))

    def peer() -> tuple[float, float]:
        dss.Command("relcalc")
        dss.Meters.First()
        return dss.Meters.SAIFI(), dss.Meters.SAIDI()

    theirs, expected = fastest(peer)
    seconds, figures = fastest(partial(supply_figures, network))
    found = figures["outages"].saifi.value, figures["outages"].saidi_hours.value
    agreement = Target("within 0.5%", np.allclose(found, expected, rtol=0.005), must_hold=True)
    nodes = f"{network.node_count:,}"
    rows = [
        ("OpenDSS RelCalc", nodes, *(f"{index:.5f}" for index in expected), f"{1000 * theirs:.1f}", ""),
        ("netrel", nodes, *(f"{index:.5f}" for index in found), f"{1000 * seconds:.1f}", agreement),
    ]
    return Table(("Tool", "Nodes", "SAIFI", "SAIDI, h", "ms", "Agreement"), rows)


TABLES = (causes, risk_groups, isolation_errors, large_utility, automation, segments, relcalc)
PEERS = ("wntr", "opendssdirect.py")
