import pytest

from netrel.sampling import strata


@pytest.fixture(params=[0, 1, 3], ids=lambda failures: f"listing{failures}")
def listed_failures(request, monkeypatch):
    """Tiny networks are mostly listed, so the samplers are only tested well if less is."""
    monkeypatch.setattr(strata, "_MOST_LISTED_FAILURES", request.param)


@pytest.fixture
def nothing_listed(monkeypatch):
    monkeypatch.setattr(strata, "_MOST_LISTED_FAILURES", 0)
