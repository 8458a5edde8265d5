"""Typing failure data on the page."""

import json

import pytest
from playwright.sync_api import expect

from tests.integration.web.clicking import press, region

MAINS = "id,source,target,material,lengthKm\nP1,A,B,CI,2\nP2,B,C,CI,1\nP3,C,A,PVC,4\n"


def test_a_rate_is_typed_for_each_class(stack, api, page, name):
    api.stored(name, MAINS, options=json.dumps({"curves": False, "addLinks": 0, "sources": ["A"]}))
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_role("link", name=name, exact=True).click()
    press(page, "Failure data")
    form = page.get_by_role("form", name="Failure data")
    form.get_by_label("Rate of line").fill("0,01")
    form.get_by_label("Repair hours of line").fill("5")
    form.get_by_label("Group by").select_option("material")
    expect(form.get_by_role("row", name="CI")).to_contain_text("2 links3")
    form.get_by_label("Rate of CI").fill("O.4")
    press(form, "Save and analyse")
    expect(form.get_by_role("alert")).to_contain_text("O.4")
    form.get_by_label("Rate of CI").fill("0.4")
    press(form, "Save and analyse")
    expect(region(page, "At a glance")).to_contain_text("Taken never to fail")
    hours = [1 / row["availability"] * 8760 - 8760 for row in stack.client.analysis(name)["links"]]
    assert hours == pytest.approx([0.4 * 2 * 5, 0.4 * 1 * 5, 0.01 * 4 * 5])
