"""The story of one fault, step by step."""

import numpy as np
import pytest

from netrel import Options
from netrel.measures.study import Study
from netrel.options.changes import Changes
from netrel.questions.switched_supply import SwitchedSupply
from tests.supply.device_listing import DeviceListing, automated_network
from tests.supply.test_automation import long_feeders


@pytest.mark.parametrize("network", [*map(automated_network, range(1, 90, 3)), *map(long_feeders, range(4))])
def test_each_step_brings_back_those_that_the_listing_does(network):
    listing, study = DeviceListing(network), Study.of(network, Options())
    out = Changes(set_link=dict.fromkeys(network.link_ids, 0), set_node=dict.fromkeys(network.node_ids, 0))
    faults = SwitchedSupply.of(study).story(study, out).figures["faults"]
    is_fed = listing.supplied([], listing.zone, listing.open)
    for part, fault in zip(listing.parts, faults, strict=True):
        told, closed = np.full(network.node_count, np.nan), set()
        for stage in fault.stages:
            back = list(map(int, stage.restored))
            told[back], closed = stage.hours, closed | set(stage.ties_closed)
            still_open = [end for end in listing.open if str(end[0][1]) not in closed]
            assert stage.by == "repair" or listing.supplied([part], listing.segment, still_open)[back].all()
            if stage.by == "remote" and listing.breakers:
                ends = {(("link", int(one.link)), ("node", int(one.node))) for one in stage.opened}
                assert ends <= listing.remote.keys() | listing.breakers
        expected = listing.switching_hours(part)
        expected[~listing.supplied([part], listing.segment)] = listing.data[part][1]
        assert told[is_fed] == pytest.approx(expected[is_fed], nan_ok=True)
        assert [stage.hours for stage in fault.stages] == sorted(stage.hours for stage in fault.stages)
        assert fault.stages[-1].customers_still_off == 0
