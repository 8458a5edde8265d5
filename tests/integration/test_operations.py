"""The commands of the pages on operations and on the graph model."""

import pytest

from tests.manual import ROOT, commands

GRID = """
CREATE (a:Substation {assetId: 'A', region: 'north', kind: 'plant'}),
       (b:Substation {assetId: 'B', region: 'north', loadMw: 30}),
       (c:Substation {assetId: 'C', region: 'north', loadMw: 10}),
       (d:Substation {assetId: 'D', region: 'south'}),
       (a)-[:FEEDS {voltage: 380, uptime: 0.9}]->(b), (b)-[:FEEDS {voltage: 220, uptime: 0.8}]->(c),
       (c)-[:FEEDS {voltage: 110}]->(a), (c)-[:FEEDS {voltage: 380}]->(d)
"""


def test_the_commands_run_as_written(stack):
    # The stack is already up, and other tests still need it.
    operations, graph_model = (
        [words for words in commands(ROOT / "docs" / page) if words[0] not in ("up", "down")]
        for page in ("operations.md", "graph-model.md")
    )
    deletions = [words for words in operations if words[0] == "delete"]
    stack.cypher(GRID)
    try:
        steps = [words for words in (*operations, *graph_model) if words not in deletions]
        printed = {" ".join(words[:2]): stack.netrel(*words).stdout for words in steps}
        assert stack.current("north")["linkReliability"] == pytest.approx(0.9 * 0.8)
        assert stack.current("poland")["linkCount"] == 20
        assert "Europe/Berlin" in printed["schedule poland"]
        assert "added" in printed["show poland"]
        assert "criticality" in printed["cypher critical-links"]
    finally:
        for words in deletions:
            stack.netrel(*words)
        stack.cypher("MATCH (n:Substation) DETACH DELETE n")
    assert not {"grid", "north", "poland", "poland-north"} & {state.name for state in stack.client.networks()}


def test_the_commands_that_change_a_network_run_as_written(stack):
    printed = [stack.netrel(*words).stdout for words in commands(ROOT / "docs/changes.md")]
    assert "accepted or added by hand" in printed[2]
    assert "Undid the delete" in printed[5]
    assert "nothing to undo" in stack.netrel("undo", "changing", code=2).stderr
