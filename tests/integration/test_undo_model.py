"""Random work on a few names that are used again and again.

The model is the trail of states that were seen. Each step is checked to name all of the planner's work that
it takes away and to leave the other networks alone, and then the whole trail is walked back.
"""

import random
import re
from itertools import count

import pytest

from netrel import InputError, Network, Options
from netrel.options.changes import Changes
from tests.integration.graphs import everything

STEPS = 40
NODES = "abcdef"
SERVICES = """MATCH (s:NetrelService {network: $name}) WHERE s.source IS NOT NULL
RETURN collect([s.id, s.source, s.target, s.traffic, s.note])"""
MARK = re.compile(r"mark\d+x")
"""Each piece of work in Cypher has one of its own."""
HOLDERS = """MATCH (n {network: $name})
UNWIND [[n.note, CASE WHEN n:NetrelService THEN 'service ' ELSE 'node ' END + n.id]]
    + [(n)-[r:LINK]->() | [r.note, 'link ' + r.id + ' (']] AS pair
WITH pair WHERE pair[0] IS NOT NULL RETURN collect(pair)"""
"""A value counts as named if what holds it is."""


class Planner:
    """Each kind of step returns its report, the names that it may change, and what reverses it."""

    def __init__(self, stack, prefix, seed):
        self.stack, self.client, self.random = stack, stack.client, random.Random(seed)
        self.names, self.numbers = [f"{prefix}-{letter}" for letter in "ABC"], count(1)

    def state(self):
        living = [one.name for one in self.client.networks() if one.name in self.names]
        return {
            name: (
                everything(self.stack, name),
                sorted(map(repr, self.stack.value(SERVICES, name=name))),
                self.client.options(name).given(),
            )
            for name in living
        }

    def recorded(self, report, name, redo=False):
        return (
            report,
            {name},
            lambda: report.change_id and self.client.undo(name, report.change_id, redo=redo),
        )

    def store(self, name):
        ids = ["a", "b", *self.random.sample(NODES[2:], self.random.randint(1, 4))]
        ends = [(at - 1, at) for at in range(1, len(ids))] + [(0, 1)] * self.random.randint(0, 2)
        self.random.shuffle(ends)
        capacities = [self.random.randint(1, 3) for _ in ends]
        demands = {"demand": [self.random.randint(1, 2) for _ in ids]} if self.random.random() < 0.5 else {}
        network = Network(ids, ends, link_properties={"capacity": capacities}, node_properties=demands)
        options = Options(add_links=0, curves=False, seed=self.random.randint(0, 2))
        keep = {flag: self.random.random() < 0.3 for flag in ("keep_edits", "keep_data")}
        return self.recorded(self.client.store(name, network, options, **keep), name)

    def edit(self, name):
        network = self.client.load(name)[0]
        one, other = self.random.sample(list(network.node_ids), 2)
        link, value = self.random.choice([*network.link_ids, "none"]), self.random.choice([0.5, 0.9])
        changes = self.random.choice(
            [
                {"add_node": [new := self.random.choice("ghi")], "add_link": [[new, one]]},
                {"add_link": [[one, other]]},
                {"remove_node": [one] * (network.node_count > 2)},
                {"remove_link": [link]},
                {"set_link": {link: value}, "set_node": {one: value}},
            ]
        )
        return self.recorded(self.client.edit(name, Changes.of(**changes), mend=True), name)

    def settings(self, name):
        given = self.random.choice(
            [
                {"seed": self.random.randint(0, 2)},
                {"repair_hours": self.random.randint(1, 3), "sources": [self.random.choice("abg")]},
                {"services": self.random.sample(["a:b:1", "b:a:2", "a:c:3"], self.random.randint(0, 2))},
            ]
        )
        return self.recorded(self.client.queue(name, Options.of(**given)), name)

    def copy(self, name):
        new = self.random.choice(self.names)
        return self.recorded(self.client.copy(name, new, f"{new}{next(self.numbers)}".replace(" ", "")), new)

    def rename(self, name):
        self.client.rename(name, new := self.random.choice(self.names))
        return None, {name, new}, lambda: self.client.rename(new, name)

    def delete(self, name):
        return self.recorded(self.client.delete(name), name)

    def undo(self, name):
        return self.recorded(self.client.undo(name), name, redo=True)

    def redo(self, name):
        return self.recorded(self.client.undo(name, redo=True), name)

    def by_id(self, name):
        if not (changes := self.client.changes(name)):
            raise InputError("Nothing is kept.")
        redo = bool((change := self.random.choice(changes)).undone_at)
        return self.recorded(self.client.undo(name, change.id, redo=redo), name, redo=not redo)

    def cypher(self, name):
        mark, node = f"mark{next(self.numbers)}x", "(:NetworkNode {network: $name})"
        find = "MATCH (e:NetworkNode {network: $name}) WITH e ORDER BY e.id DESC "
        find += f"SKIP {self.random.randint(0, 1)} LIMIT 1"
        first = "WHERE e.note IS NULL WITH e ORDER BY e.id DESC LIMIT 1 SET e.note = $mark"
        do, take_back = self.random.choice(
            [
                (f"{find} SET e:{mark}", f"MATCH (e:{mark} {{network: $name}}) REMOVE e:{mark}"),
                (
                    f"{find} MATCH (a:NetworkNode {{network: $name, id: 'a'}}) WHERE a <> e "
                    "CREATE (a)-[:LINK {id: $mark}]->(e)",
                    f"MATCH {node}-[e:LINK {{id: $mark}}]->() DELETE e",
                ),
                (
                    f"{find} CREATE (:Customer {{name: $mark, of: $name}})-[:AT]->(e)",
                    "MATCH (e:Customer {name: $mark, of: $name}) DETACH DELETE e",
                ),
                *(
                    (f"MATCH {found} {first}", f"MATCH {found} WHERE e.note = $mark REMOVE e.note")
                    for found in (
                        f"{node}-[e:LINK]->()",
                        "(e:NetworkNode {network: $name})",
                        "(e:NetrelService {network: $name})",
                    )
                ),
            ]
        )
        self.stack.cypher(do, name=name, mark=mark)
        return None, {name}, lambda: self.stack.cypher(take_back, name=name, mark=mark)


WEIGHTS = {"store": 4, "edit": 5, "settings": 3, "cypher": 5, "by_id": 5, "undo": 3, "redo": 2}
WEIGHTS |= dict.fromkeys(("copy", "rename", "delete"), 1.5)


def assert_named(planner, name, report, before, after, holders):
    said = " ".join((*report.losses, *report.further_losses))
    if after is None:
        assert "history" in said  # All of it goes, and is counted.
        return
    asked_for = [
        one for one in planner.client.changes(name) if one.id == report.change_id and not one.undone_at
    ]
    said += " ".join(one.description for one in asked_for)
    for mark in set(MARK.findall(str(before))) - set(MARK.findall(str(after))):
        assert mark in said or holders.get(mark, mark) in said, (mark, holders, said)


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_every_state_can_be_reached_again(stack, name, seed):
    planner, trail, kinds = Planner(stack, name, seed), [], set()
    state = planner.state()
    while len(trail) < STEPS or kinds != WEIGHTS.keys():
        # A kind that has not had its turn is tried more often, since most tries of some are refused.
        weights = [weight if kind in kinds else 15 for kind, weight in WEIGHTS.items()]
        (kind,) = planner.random.choices(list(WEIGHTS), weights)
        chosen = planner.random.choice([*planner.names, planner.names[0]])
        holders = dict(stack.value(HOLDERS, name=chosen))
        try:
            report, changing, reverse = getattr(planner, kind)(chosen)
        except InputError:
            assert planner.state() == state, f"a refused {kind} has changed something"
            continue
        before, state = state, planner.state()
        for other in set(planner.names) - changing:
            assert state.get(other) == before.get(other), f"{kind} of {chosen} has changed {other}"
        if report and chosen in before and kind != "copy":
            assert_named(planner, chosen, report, before[chosen], state.get(chosen), holders)
        trail.append((kind, before, reverse))
        kinds.add(kind)

    for kind, before, reverse in reversed(trail):
        reverse()
        assert planner.state() == before, f"the state before a {kind} was not reached again"
    stack.cypher("MATCH (c:Customer) WHERE c.of IN $names DETACH DELETE c", names=planner.names)
