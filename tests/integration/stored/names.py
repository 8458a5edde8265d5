"""Every name that netrel writes to Neo4j, as lines such as "Analysis reliability FLOAT"."""

import threading

from netrel import Network, Options
from netrel.options.changes import Changes
from netrel_schema.jobs import requests
from netrel_schema.jobs.lease import Lease
from netrel_schema.networks import catalog
from tests.integration.stack import eventually
from tests.integration.stored.dumps import type_of
from tests.integration.stored.examples import ATTACHED, CIRCUITS, FEEDER, IMPORTED, ISLANDS, OWN_PROPERTIES

_ELEMENTS = """
MATCH (n) WHERE n.name IN $networks OR n.network IN $networks OR n:PinnedStation|NetrelBlob|NetrelSchema
    OR n.jobId IN $requests
RETURN n, [(n)-[r]->() | r]
"""
_SHOWN_AS = {"PinnedStation": "(attached-node)", "PINNED_LINE": "(attached-link)"}
_RARE_OPTIONS = Options(method="sampled", samples=500, curve_passes=50, link_availability=0.9, add_links=1)


def _present(run, request_ids):
    lines = set()
    for node, links in run(
        _ELEMENTS, networks=[IMPORTED, ATTACHED, FEEDER, CIRCUITS, ISLANDS], requests=request_ids
    ):
        for kind, element in [(":".join(sorted(node.labels)), node), *((link.type, link) for link in links)]:
            is_planners = kind in ("NetworkNode", "LINK", *_SHOWN_AS)
            kind = _SHOWN_AS.get(kind, kind)
            lines.add(kind)
            lines.update(
                f"{kind} {name} {type_of(value)}"
                for name, value in element.items()
                if value != [] and not (is_planners and name in OWN_PROPERTIES)
            )
    return lines


def written_names(stack):
    """The examples must be stored. This adds what they lack: rarer results, and each state of a job."""
    client, database = stack.client, stack.client.database
    indexes = stack.cypher("SHOW INDEXES WHERE name STARTS WITH 'netrel'")
    lines = {
        f"(index) {index['name']} {'unique ' * bool(index['owningConstraint'])}"
        f"{index['labelsOrTypes'][0]}({', '.join(index['properties'])})"
        for index in indexes
    }

    request_ids = []

    def look(run=database.read):
        lines.update(_present(run, request_ids))

    def edit_by_a_worker(run):
        changes = Changes(add_link=("0:2:0.5:3",)).to_dict()
        ticket = requests.submit(
            run, "edit", {"name": ISLANDS, "changes": changes, "key": "1"}, False, ISLANDS
        )
        request_ids.append(ticket.job_id)
        look(run)
        return ticket

    def claim(run):
        job = catalog.lock(run, ISLANDS)
        job.restart("request")
        look(run)
        return Lease(database, job["jobId"], job.start(60), 60)

    client.store(ISLANDS, Network(list("012345"), [(0, 1), (1, 2), (2, 3), (4, 5)]), _RARE_OPTIONS)
    stack.current(ISLANDS)
    look()
    for terminals in (["a", "c"], ["a"], None):
        client.queue(FEEDER, Options(terminals=terminals))
        stack.current(FEEDER, client.state(FEEDER).revision)
        look()
    ticket = database.transaction(edit_by_a_worker)
    client.broker.dispatch(ticket)
    eventually(lambda: client.job(ticket.job_id).status == "done")
    stack.current(ISLANDS, 2)
    client.accept(ISLANDS, [1])
    look()
    stack.current(ISLANDS, 3)

    lease = database.transaction(claim)
    lease.report("Sampling", 0.5)
    lease.write(lambda job: job.queue("request"))
    look()
    lease.write(lambda job: job.cancel())
    database.transaction(claim).write(lambda job: job.finish("failed", "It broke."))
    look()

    undoing = threading.Thread(target=client.undo, args=[ISLANDS])
    with stack.blocking(
        ISLANDS, "4", "MATCH ({network: $name})-[r:LINK]->() SET r.locked = true"
    ) as until_blocked:
        undoing.start()
        until_blocked()
        look()
    undoing.join()
    stack.current(ISLANDS, 4)

    deleting = threading.Thread(target=client.delete, args=[ISLANDS])
    with stack.blocking(ISLANDS, "0") as until_blocked:
        deleting.start()
        until_blocked()
        look()
    deleting.join()
    return sorted(lines)
