from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from netrel.formats.assembly.repeats import Repeats
from tests.formats.comparing import link_values, noticed, pairs


def table(links):
    return "from,to\n" + "".join(f"{link[0]},{link[1]}\n" for link in links.split())


@pytest.mark.parametrize(
    ("links", "rule", "expected"),
    [
        ("ab ba bc cb", "auto", "ab bc"),
        ("ab ab ba ba bc cb", "auto", "ab ab bc"),
        ("ab ab ba ab bc cb", "auto", "ab ab bc"),
        ("ab ba bc ca", "auto", "ab ba bc ca"),
        ("ab ab bc bc", "auto", "ab ab bc bc"),
        ("ab ba bc cb", "keep", "ab ba bc cb"),
        ("ab ba ab bc ca", "fold", "ab ab bc ca"),
        ("ab ba ab bc", "merge", "ab bc"),
        ("ab bb", "auto", "ab"),
    ],
)
def test_rules(read_text, links, rule, expected):
    network = read_text(table(links), repeated_links=rule)
    assert list(map("".join, pairs(network))) == expected.split()
    assert network.notices


def test_opposite_arcs_of_a_directed_file_are_one_link(read_text):
    network = read_text("% asym\n1 2\n2 1\n2 3\n3 4\n")
    assert network.link_count == 3
    assert noticed(network, "since the file is directed")


def test_equipment_is_never_folded(read_text):
    assert read_text("[JUNCTIONS]\na\nb\n[PIPES]\n1 a b 5\n2 b a 5\n", "twin.inp").link_count == 2


def test_folding_loses_no_failure_data_unsaid(read_text):
    network = read_text("from,to,availability\na,b,\nb,a,0.9\nb,c,0.8\nc,b,0.7\n")
    assert link_values(network, "availability") == [0.9, 0.8]
    assert noticed(network, "availability differs from the first, which is used: 1 (line 5)")


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)).filter(lambda arc: arc[0] != arc[1])))
def test_folding_keeps_as_many_links_as_the_busier_direction_lists(arcs):
    standing = Repeats(np.array(arcs, dtype=np.int64).reshape(-1, 2)).folded(np.ones(len(arcs), dtype=bool))
    listed = Counter(arcs)
    expected = {frozenset(arc): max(listed[arc], listed[arc[::-1]]) for arc in arcs}
    assert Counter(frozenset(arcs[record]) for record in set(standing)) == expected
    assert all(set(arcs[kept]) == set(arc) for kept, arc in zip(standing, arcs, strict=True))
