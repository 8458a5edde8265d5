"""The customer indices by feeder or region."""

from dataclasses import replace

import numpy as np
import pytest

import netrel
from netrel import InputError, Network
from tests.supply.device_listing import automated_network
from tests.supply.test_devices import QUICK, analysed, close


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("by", ["Region", "feeder"])
def test_the_areas_add_up_to_the_whole(seed, by):
    network = automated_network(seed)
    regions = np.random.default_rng(seed).choice(["north", "south", None], network.node_count).tolist()
    network = replace(network, node_properties=network.node_properties | {"region": ["north", *regions[1:]]})
    found = analysed(network, areas=by, **QUICK)
    if not found.areas:
        assert by == "feeder"
        assert "areas-unused" in {one.code for one in found.notes}
        return
    whole = found.outages
    assert sum(area.customers for area in found.areas) == whole.customer_count
    assert sum(area.energy_not_supplied for area in found.areas) == close(whole.energy_not_supplied.value)
    for name in ("saifi", "saidi_hours", "maifi"):
        total = sum(area.customers * getattr(area, name) for area in found.areas)
        assert total / whole.customer_count == close(getattr(whole, name).value)


def two_feeders():
    """A fuse on the first one, and a tie between their ends."""
    return Network(
        "sabcd",
        [(0, 1), (1, 2), (0, 3), (3, 4), (2, 4)],
        ["north", "spur", "south", "far", "tie"],
        {"isSource": [1, 0, 0, 0, 0], "customers": [0, 30, 10, 5, 5], "demand": [0, 3, 1, 1, 1]},
        {
            "outagesPerYear": [0.1, 0.4, 0.2, 0.3, 0],
            "breakerAt": ["s", "a", "s", None, None],
            "normallyOpen": [0, 0, 0, 0, 1],
        },
    )


def test_a_feeder_is_all_behind_a_breaker_next_to_a_source():
    found = analysed(two_feeders(), areas="feeder", **QUICK)
    assert found.nodes.columns["areaName"] == ["(none)", "north", "north", "south", "south"]
    assert [area.name for area in found.areas] == ["north", "south"]
    rows = [(area.customers, area.saifi, area.saidi_hours) for area in found.areas]
    by_hand = [(40, 0.2, (30 * 0.5 + 10 * 2.1) / 40), (10, 0.5, 2.5)]
    assert rows == [pytest.approx(row, rel=1e-3) for row in by_hand]


def test_an_unknown_property_is_refused():
    with pytest.raises(InputError, match=r"no node has a property 'district'.*isSource, customers"):
        analysed(two_feeders(), areas="district")


def test_the_areas_are_exported(tmp_path):
    netrel.write(two_feeders(), tmp_path / "out", analysed(two_feeders(), areas="feeder", **QUICK), "csv")
    assert "north" in (tmp_path / "out" / "areas.csv").read_text()
