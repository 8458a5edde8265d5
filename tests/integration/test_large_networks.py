"""The short cuts taken for large networks give what the long way gives."""

from dataclasses import replace

import numpy as np
import pytest

from netrel import InputError, Options
from netrel.network import rows_of
from netrel.options.changes import Changes
from netrel_schema.database.batches import BATCH_VALUES, column_batches
from netrel_schema.networks import catalog, columns
from netrel_schema.networks.vicinity import vicinity_of
from tests.integration.rings import QUICK, ring

SIZE = 30
LARGE = Options.of(**QUICK.given(), time_budget=11)
NAMED = {"name": ["twin", "twin", "9", *(f"town {node}" for node in range(3, SIZE))]}

EDITS = [
    Changes(set_link={"4": 0.5, "town 6:7": 0.6}, set_node={"9": 0.7, "town 12": 0.8}),
    Changes(add_link=("3:20", "town 3:20:0.9")),
    Changes(add_node=("x",), add_link=("x:15",), remove_link=("new-1",)),
    Changes(remove_node=("town 20",), remove_link=("10:11",)),
    Changes(add_switch=("5@town 5",), set_tie={"25": True, "26": False}),
    Changes(remove_device=("5@5",), add_breaker=("7@8",)),
]
REFUSED = [
    Changes(remove_node=("twin",)),
    Changes(remove_node=("tonw 5",)),
    Changes(add_node=("17",)),
    Changes(add_link=({"source": "3", "target": "5", "id": "17"},)),
    Changes(remove_link=("3:17",)),
]


def contents(stack, name):
    network, _ = stack.client.load(name)
    nodes = rows_of({**network.node_properties, "id": network.node_ids}, network.node_count)
    links = rows_of({**network.link_properties, "id": network.link_ids}, network.link_count)
    return nodes, links, network.link_ends.tolist()


def vicinity(stack, name, changes):
    return stack.client.database.rehearse(lambda run: vicinity_of(catalog.lock(run, name), changes))


def test_edit_of_a_vicinity_is_that_of_the_whole(stack, name):
    network, large = replace(ring(SIZE), node_properties=NAMED), f"{name}-large"
    stack.client.store(name, network, QUICK)
    stack.client.store(large, network, LARGE)
    assert [stack.current(each)["isLarge"] for each in (name, large)] == [False, True]
    before = contents(stack, large)
    for changes in EDITS:
        assert len(vicinity(stack, large, changes).nodes.keys) < SIZE * 2 / 3
        whole, part = (stack.client.edit(each, changes) for each in (name, large))
        assert (part.node_count, part.link_count) == (whole.node_count, whole.link_count)
        assert sorted(part.losses) == sorted(whole.losses)
        assert contents(stack, large) == contents(stack, name)
    for changes in REFUSED:
        with pytest.raises(InputError) as whole:
            stack.client.edit(name, changes)
        with pytest.raises(InputError) as part:
            stack.client.edit(large, changes)
        assert str(part.value) == str(whole.value)
    for _ in EDITS:
        stack.client.undo(large)
    assert contents(stack, large) == before


@pytest.mark.parametrize("far_away", [{"repairHours": 8.0}, {"switchAt": ["20"]}, {"id": None}])
def test_new_link_that_depends_on_the_rest_reads_it(stack, name, far_away):
    stack.client.store(name, ring(SIZE), LARGE)
    changes = Changes(add_link=("0:5",))
    assert vicinity(stack, name, changes) is not None
    stack.cypher(
        "MATCH (:NetworkNode {network: $name})-[r:LINK {id: '20'}]->() SET r += $new", name=name, new=far_away
    )
    assert vicinity(stack, name, changes) is None


def test_pages_and_gaps_keep_values_with_their_elements(stack, name, monkeypatch):
    lengths = [None if link % 3 else float(link) for link in range(SIZE)]
    network = ring(SIZE, lengthKm=lengths, riskGroups=[None] * (SIZE - 1) + [["duct"]])
    stack.client.store(name, network, Options.of(**QUICK.given(), risk_group_availability=1))
    stored = stack.current(name)
    monkeypatch.setattr(columns, "PAGE_SIZE", 7)
    for few in (0, 100):
        monkeypatch.setattr(columns, "_FEW_INPUTS", few)
        snapshot = catalog.snapshot_of(stack.client.database.read, stored)
        assert snapshot.fingerprint == stored["fingerprint"]
        assert snapshot.links.inputs == {"lengthKm": lengths, "riskGroups": [None] * (SIZE - 1) + [["duct"]]}
        assert np.array_equal(snapshot.link_ends, network.link_ends)


def test_column_batches_go_by_weight():
    shapes = [[0.0] * length for length in (BATCH_VALUES + 1, BATCH_VALUES // 2, 5, BATCH_VALUES // 2)]
    batches = list(column_batches([list("abcde"), [*shapes, None]]))
    assert [batch[0] for _, batch in batches] == [["a"], ["b", "c"], ["d", "e"]]
