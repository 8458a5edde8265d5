"""Analyses that earlier releases stored have no steps, notes or lost share, and are drawn all the same."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from tests.integration.stored import examples
from tests.integration.stored.dumps import restore
from tests.integration.stored.examples import CIRCUITS, FEEDER, IMPORTED
from tests.integration.web.clicking import region, visit
from tests.manual import ROOT

OPENINGS = {
    IMPORTED: "Demand supplied",
    FEEDER: "Demand supplied",
    CIRCUITS: "Services that miss their target",
}


@pytest.mark.parametrize(("version", "openings"), [(1, {IMPORTED: "Reliability"}), (2, OPENINGS)])
def test_they_are_printed_and_drawn(stack, api, page, request, version, openings):
    stored = json.loads((ROOT / f"tests/integration/stored/format-{version}.json").read_text())
    for node in stored["nodes"]:
        if "nextRunAt" in node["properties"]:  # That time has passed, and would start a new analysis.
            node["properties"]["nextRunAt"][1] = (datetime.now(UTC) + timedelta(days=1)).isoformat()
    request.addfinalizer(lambda: examples.remove(stack))
    restore(stack.driver, stored)
    stack.netrel("migrate")
    for name, opening in openings.items():
        assert "notes" not in stack.client.analysis(name)
        printed = stack.netrel("show", name).stdout
        assert printed.index(opening) < printed.index("Weak points")
        assert None not in [entry.lost_share for entry in stack.client.history(name)]
        visit(page, api, name)
        assert region(page, "At a glance").locator("h3").first.text_content() == opening
        region(page, "Weak points").locator(".name").first.click()
        assert "Share of" in region(page, "Selection").inner_text()
        assert not re.search(r"NaN|undefined|null|not known", page.locator("main").inner_text())
