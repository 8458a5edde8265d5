"""The rest of a part-built plan, as it is kept now and as earlier releases kept it."""

import json

import pytest

import netrel
from netrel.network.editing import apply_changes
from netrel.options.changes import Changes
from netrel_schema.results.kept_plan import KeptPlan, open_rows
from tests.manual import ROOT

SAMPLES = ROOT / "tests/formats/samples"
OPTIONS = netrel.Options(add_links=2, add_switches=1, curves=False)


@pytest.mark.parametrize("has_steps", [True, False])
def test_the_rest_keeps_its_ranks_and_changes(has_steps):
    feeder = netrel.read(SAMPLES / "feeder.csv", SAMPLES / "feeder.nodes.csv")
    whole = netrel.analyze(feeder, **OPTIONS.given())
    rows = open_rows(whole.to_dict() | ({} if has_steps else {"steps": []}))[1:]
    assert ["kind" in row for row in rows] == [has_steps] * 2
    kept = KeptPlan.of({"keptPlan": KeptPlan(2, "", json.dumps(OPTIONS.given()), rows).to_text()})
    assert [(row["kind"], row["changes"]) for row in kept.rows] == [
        (step.kind, step.changes) for step in whole.steps[1:]
    ]

    built = apply_changes(feeder, Changes.of(**whole.steps[0].changes))
    rest = kept.ranked(netrel.analyze(built, **kept.narrowed(OPTIONS).given()))
    assert [row["rank"] for row in open_rows(rest.to_dict())] == [2, 3]
    assert rest.steps[0].changes == whole.steps[1].changes
    assert rest.steps[0].gain == pytest.approx(whole.steps[1].gain, rel=1e-3)
    assert (rest.switches[0].link, rest.switches[0].node) == (whole.switches[0].link, whole.switches[0].node)
    assert rest.notes[0].code == "kept-plan"
