"""The history says what changed by the names that a planner knows."""

import netrel
from netrel import Network, Options
from netrel_schema.results.changes import describe_changes

NETWORK = Network(
    ["n1", "n2", "n3", "n4"],
    [(0, 1), (1, 2), (2, 3), (3, 0)],
    node_properties={"name": ["Ash", "Birch", "Mill", "Mill"]},
)


def document(network=NETWORK, **given):
    options = Options.of(curves=False, add_links=0, **given)
    analysis = netrel.analyze(network, **options.given())
    tables = {name: getattr(analysis, name).columns for name in ("nodes", "links", "services")}
    return tables | {"options": options.model_copy(update={"services": None}).to_dict()}


def test_options_name_their_nodes():
    changed = document(sources=["n1", "n3"], forbidden_pairs=["n1:n2"], repair_hours=8)
    assert describe_changes(document(sources=["Birch"]), changed) == [
        "option repair hours changed from none to 8",
        "option sources changed from Birch to Ash, Mill (id n3)",
        "option forbidden pairs changed from none to Ash – Birch",
    ]


def test_services_name_their_ends_and_routes():
    before, after = (
        document(services=[{"id": "s", "source": "n1", "target": target, "protection": "none"}])
        for target in ("n2", "n4")
    )
    assert describe_changes(before, after) == [
        "service s target changed from Birch to Mill (id n4)",
        "service s route changed from Ash → Birch to Ash → Mill (id n4)",
    ]
