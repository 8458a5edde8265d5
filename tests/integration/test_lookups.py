"""Work grows with the rows written, even while Neo4j still takes its indexes for empty."""

import pytest

from netrel import Options, analyze
from netrel_schema.importing.difference import Difference
from netrel_schema.importing.journal import journal_of
from netrel_schema.services.reading import StoredServices
from netrel_schema.services.replacing import Replacement
from netrel_schema.services.results import service_statements
from tests.integration.rings import QUICK, ring
from tests.integration.stack import SETTINGS, Stack

SIZE = 630
"""The pairs of 36 nodes."""
HITS_PER_ROW = 100
"""Looking through all rows for each of them takes over 300."""


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("empty"), **SETTINGS).running() as own:
        yield own


def while_indexes_seem_empty(test):
    """Neo4j samples them again every ten seconds. A round in which it did proves nothing, and is repeated."""

    def is_proof(stack):
        stack.cypher("MATCH (n:NetworkNode|NetrelService) DETACH DELETE n")
        stack.cypher("CALL db.prepareForReplanning()")
        test(stack)
        indexes = stack.value("CALL db.stats.retrieve('GRAPH COUNTS') YIELD data RETURN data.indexes")
        return not any(index["totalSize"] for index in indexes if index["properties"] == ["network", "id"])

    def repeated(stack):
        for _ in range(3):
            if is_proof(stack):
                break

    return repeated


def hits(step):
    return step.get("dbHits", 0) + sum(map(hits, step.get("children", ())))


def assert_linear(stack, statements):
    assert statements
    for query, parameters in statements:
        profile = stack.driver.execute_query(f"PROFILE {query}", parameters).summary.profile
        assert hits(profile) < HITS_PER_ROW * SIZE, query


@while_indexes_seem_empty
def test_imports(stack):
    files = [ring(SIZE), ring(SIZE * 3 // 2).subnetwork(range(SIZE // 2, SIZE * 3 // 2))]
    first, second = map(journal_of, files)
    for journal, earlier in ((first, []), (second, [first])):
        assert_linear(
            stack, Difference(stack.client.database.read, "g", journal, earlier, False).statements()
        )
    assert stack.value("RETURN [COUNT { (:NetworkNode) }, COUNT { ()-[:LINK]->() }]") == [SIZE, SIZE - 1]


@while_indexes_seem_empty
def test_a_table_of_services(stack):
    table = [{"id": str(number), "source": "0", "target": "1"} for number in range(SIZE)]
    stack.cypher("CREATE (:NetrelService {network: 'g', id: '7', note: 'kept'})")
    assert_linear(stack, Replacement(stack.client.database.read, {"name": "g"}, table, False).statements())
    counts = stack.value("MATCH (s:NetrelService) RETURN [count(s), count(s.source), count(s.note)]")
    assert counts == [SIZE, SIZE, 1]


@while_indexes_seem_empty
def test_all_pairs(stack):
    results = analyze(ring(36), **Options.of(**QUICK.given(), services="all-pairs").given()).services
    stack.cypher("CREATE (:NetrelService {network: 'g', id: '0–1'})")
    for revision in (1, 2):
        stored = {"name": "g", "prefix": "netrel"}
        assert_linear(stack, service_statements(stored, StoredServices(), results, revision, True))
        assert stack.value("MATCH (s:NetrelService) RETURN collect(s.netrelRevision)") == [revision] * SIZE
