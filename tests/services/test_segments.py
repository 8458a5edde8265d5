"""With devices, a fault takes its whole segment for services too."""

import itertools

import numpy as np
import pytest

import netrel
from netrel import Options
from netrel.measures.study import Study
from netrel.questions.segmented_services import SegmentedServices
from tests.supply.device_listing import DeviceListing, random_network
from tests.supply.test_devices import QUICK, analysed, close


def works(listing, row, failed):
    if row["protection"] == "rerouted":
        listing.sources = {("node", int(row["source"]))}
        return listing.supplied(failed, listing.segment)[int(row["target"])]
    out = {part for element in failed for taken in listing.takes[element] for part in listing.segment[taken]}
    return any(
        out.isdisjoint(
            [*(("node", int(n)) for n in row[name]), *(("link", int(k)) for k in row[f"{name}Links"])]
        )
        for name in ("route", "backupRoute")
        if isinstance(row[name], list)
    )


@pytest.mark.parametrize("seed", range(24))
def test_against_the_listing_of_states(seed):
    network = random_network(seed)
    kinds = ("0", "1", "rerouted"), ("2", "1", "rerouted"), ("0", "2", "none"), ("1", "2", "1+1")
    services = [dict(zip(("source", "target", "protection"), kind, strict=True)) for kind in kinds]
    listing, found = DeviceListing(network), analysed(network, services=services, **QUICK)
    elements = [element for element, row in listing.data.items() if row[0]]
    down = np.array([listing.data[element][0] for element in elements])
    states = np.array(list(itertools.product([False, True], repeat=len(elements))))
    rows = list(found.services)
    lost = np.array(
        [
            [not works(listing, row, list(itertools.compress(elements, state))) for row in rows]
            for state in states
        ]
    )

    def mean(spared=None):
        chances = np.where([element == spared for element in elements], 0, down)
        return np.where(states, chances, 1 - chances).prod(axis=1) @ lost

    assert [row["unavailability"] for row in rows] == close(mean())
    blamed = [*found.links, *found.nodes, *(group.to_dict() for group in found.risk_groups)]
    shares = [1 - mean(element).sum() / mean().sum() for element in listing.data]
    assert [row["serviceCriticality"] for row in blamed] == close(shares)
    for row in rows:
        alone = [element for element in listing.data if not works(listing, row, [element])]
        assert (row["dependsOn"] or []) == [str(at) for kind, at in alone if kind == "link"]
        between = {str(at) for kind, at in alone if kind == "node"} - {row["source"], row["target"]}
        assert set(row["dependsOnNodes"] or ()) == between
        assert bool(row["dependsOnRiskGroups"]) == (("group", 0) in alone)
    assert "services-without-switching" in {one.code for one in found.notes}


def test_a_planned_link_gives_what_was_promised():
    links = {"availability": [0.99] * 3, "switchAt": [None, "b", "c"]}
    network = netrel.Network("abcd", [(0, 1), (1, 2), (2, 3)], link_properties=links)
    options = {"services": [{"source": "a", "target": "d"}]}
    (step,) = netrel.analyze(network, add_links=1, curves=False, **options).steps
    assert netrel.what_if(network, step.changes, **options).service_gain.value == pytest.approx(step.gain)
    question = SegmentedServices.of(Study.of(network, Options.of(**options)))
    assert np.array_equal(
        SegmentedServices.from_arrays(question.arrays()).segment_bounds, question.segment_bounds
    )


def test_a_junction_is_as_well_off_at_the_end_of_a_service(shared_data):
    network = netrel.read(shared_data / "outages" / "ky24_v.inp", isolation_valves=["TCV"])
    source = network.node_ids[np.argmax(network.node_properties["isSource"])]
    junction = int(np.nanargmax(network.node_numbers("demand")))
    services = [{"source": source, "target": network.node_ids[junction]}]
    found = netrel.analyze(network, sources=[source], services=services, **QUICK)
    hours = found.nodes.columns["hoursWithoutSupplyPerYear"][junction]
    assert found.services.columns["downtimeMinutesPerYear"][0] / 60 == pytest.approx(hours)
