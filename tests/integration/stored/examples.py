"""The networks whose stored form is pinned."""

from dataclasses import replace

from netrel import Network, Options
from netrel.options.changes import Changes
from netrel_schema.undo import log
from netrel_service.client import Filter, Scope

IMPORTED, ATTACHED, ISLANDS = "pinned-imported", "pinned-attached", "pinned-islands"
FEEDER, CIRCUITS = "pinned-feeder", "pinned-circuits"
"""From format 2 on."""
AUTOMATED = "pinned-automated"
"""From format 3 on."""
SCHEDULE = ("0 6 * * 1", "Europe/Berlin")

TOWNS = Network(
    list("abcde"),
    [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4)],
    ["ab", "bc", "ca", "cd", "de"],
    node_properties={
        "name": ["Aarau", "Basel", "Chur", "Davos", "Écublens"],
        "latitude": [47.39, 47.56, 46.85, 46.8, 46.53],
        "longitude": [8.05, 7.59, 9.53, 9.84, 6.56],
        "demand": [0, 4, 3, 2, 1],
        "isSource": [True, False, False, False, False],
        "network": ["north", "north", "east", "east", None],
    },
    link_properties={
        "availability": [0.9, None, None, 0.95, None],
        "owner": ["SBB", "SBB", None, "RhB", "RhB"],
        "fibres": [[12, 24], None, None, None, [48]],
    },
    notices=("Self-loops left out: 1.",),
)
"""A triangle with a tail of two links. `store` raises the availability of "cd" to 0.98."""
TOWN_OPTIONS = Options.of(
    link_availability=0.99, add_links=2, budget=900, cost_per_km=2, forbidden_pairs=["b:d"], seed=7
)

STREET = Network(
    list("sabc"),
    [(0, 1), (1, 2), (2, 3), (3, 0)],
    ["sa", "ab", "bc", "cs"],
    node_properties={"demand": [0, 1, 2, 3], "customers": [0, 10, 20, 1], "isSource": [True] + [False] * 3}
    | {"switchingHours": [None, 0.5, None, None]},
    link_properties={
        "outagesPerYear": [0.1, 0.2, 0.3, 0.4],
        "riskGroups": [["duct"], None, None, ["duct"]],
        "breakerAt": ["s", None, None, "s"],
        "switchAt": [None, "a", "both", None],
        "normallyOpen": [False, False, True, False],
        "switchingHours": [None, None, 2, None],
    },
)
"""Two feeders from one source, with a tie between their ends."""
STREET_OPTIONS = Options.of(
    repair_hours=8,
    node_availability=1,
    risk_groups={"duct": 0.9999},
    add_links=1,
    add_switches=1,
    switch_cost=5,
)

AUTOMATED_STREET = replace(
    STREET,
    node_properties=STREET.node_properties | {"temporaryPerYear": [None, 0.1, None, None]},
    link_properties=STREET.link_properties
    | {
        "recloserAt": ["s", None, None, None],
        "remoteAt": [None, "a", "b", None],
        "openAt": [None, None, "b", None],
    }
    | {"remoteHours": [None, 0.05, None, None], "temporaryPerYear": [1, None, None, None]}
    | {"temporaryPerKmYear": [None, 0.5, None, None], "lengthKm": [None, 2, None, None]},
)
AUTOMATED_OPTIONS = Options.of(
    repair_hours=8, risk_groups={"duct": 0.9999}, areas="feeder", add_links=0, curves=False
)

CIRCUIT_OPTIONS = Options.of(
    repair_hours=8,
    risk_groups={"duct": 0.9999},
    add_links=1,
    services=[
        {"id": "gold", "source": "s", "target": "b", "protection": "1+1", "targetAvailability": 0.99999}
        | {"route": "s;a;b", "backupRoute": "s;c;b", "traffic": 10},
        {"source": "a", "target": "b", "protection": "none"},
    ],
)

GRID = """
CREATE (a:PinnedStation {code: 1, kind: 'plant', kv: 380, built: date('1999-01-02')}),
       (b:PinnedStation {code: 2, kv: 220, load: 3.0}), (c:PinnedStation {code: 3, kv: 220, load: 1.0}),
       (d:PinnedStation {code: 4, kv: 110}),
       (a)-[:PINNED_LINE {uptime: 0.9}]->(b), (b)-[:PINNED_LINE]->(c), (c)-[:PINNED_LINE]->(d)
"""
GRID_SCOPE = Scope(
    node_labels=("PinnedStation",),
    link_types=("PINNED_LINE",),
    id_property="code",
    node_filters=(Filter.parse("kv in [220, 380]"),),
    source_filters=(Filter.parse("kind = plant"),),
    node_properties={"demand": "load"},
    link_properties={"availability": "uptime"},
)
OWN_PROPERTIES = {"owner", "fibres", "fileNetwork", "code", "kind", "kv", "built", "load", "uptime"}


def store(stack):
    """An imported network that was edited once and has a schedule, an attached graph, a feeder, services."""
    client = stack.client
    client.store(IMPORTED, TOWNS, TOWN_OPTIONS)
    client.store(FEEDER, STREET, STREET_OPTIONS)
    client.store(CIRCUITS, STREET, CIRCUIT_OPTIONS)
    client.store(AUTOMATED, AUTOMATED_STREET, AUTOMATED_OPTIONS)
    stack.cypher(GRID)
    client.attach(ATTACHED, GRID_SCOPE, Options(link_availability=0.99, add_links=1, curves=False))
    stack.current(IMPORTED)
    client.edit(IMPORTED, Changes(set_link={"cd": 0.98}))
    client.schedule(IMPORTED, *SCHEDULE)
    stack.current(IMPORTED, 2)
    stack.current(ATTACHED)
    stack.current(FEEDER)
    stack.current(CIRCUITS)
    stack.current(AUTOMATED)


def remove(stack):
    for state in stack.client.networks():
        if state.name in (IMPORTED, ATTACHED, FEEDER, CIRCUITS, AUTOMATED, ISLANDS):
            stack.client.delete(state.name, can_undo=False)
    stack.client.database.transaction(lambda run: log.remove(run, log.entries(run, ISLANDS)))
    stack.cypher("MATCH (n:PinnedStation) DETACH DELETE n")
