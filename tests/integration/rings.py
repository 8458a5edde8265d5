"""Rings, whose link reliability has a closed form."""

import numpy as np
import pytest

from netrel import Network, Options
from tests.integration.stack import TRANSACTION_LIMIT

P = 0.99
TRANSACTION_SIZES = (8, TRANSACTION_LIMIT // 2 + 10)
"""One ring that is written in one transaction, and one that is written in batches."""
QUICK = Options(link_availability=P, add_links=0)


def ring(size, **link_properties):
    nodes = np.arange(size)
    return Network(list(map(str, nodes)), np.c_[nodes, (nodes + 1) % size], link_properties=link_properties)


def ring_file(path, size):
    path.write_text("source,target\n" + "".join(f"{node},{(node + 1) % size}\n" for node in range(size)))
    return path


def ring_reliability(size, p=P):
    return pytest.approx(p**size + size * p ** (size - 1) * (1 - p), rel=1e-10)


def path_reliability(links, p=P):
    return pytest.approx(p**links, rel=1e-10)
