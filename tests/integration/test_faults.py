"""Whatever is killed, and whenever, the system gets to the right result by itself."""

import base64

import psutil
import pytest

from netrel import Options
from netrel_schema.jobs.lease import Lease
from netrel_schema.jobs.state import LeaseLostError
from netrel_schema.networks import catalog
from tests.integration.rings import QUICK, TRANSACTION_SIZES, ring, ring_file, ring_reliability
from tests.integration.stack import eventually

SIZE = TRANSACTION_SIZES[1]
START = ring(SIZE).subnetwork(range(5))
"""Importing the whole ring over this adds the nodes first, and then needs node 4 for the links."""
NODE_COUNT = "MATCH (n:NetworkNode {network: $name}) RETURN count(n)"


def flush_and_restart_redis(stack):
    stack.client.broker.redis.flushall()
    stack.kill("redis")


FAULTS = {
    "worker": lambda stack: stack.kill("worker-small"),
    "redis": flush_and_restart_redis,
    "neo4j": lambda stack: stack.kill("neo4j"),
}


def assert_whole(stack, name, size, p, analyses):
    network = stack.current(name, 2)
    assert network["linkReliability"] == ring_reliability(size, p)
    counts = stack.value(
        """
        MATCH (n:NetworkNode {network: $name}) OPTIONAL MATCH (n)-[r:LINK]->()
        RETURN [count(DISTINCT n), count(r), count(CASE WHEN r.netrelRevision = $revision THEN 1 END)]
        """,
        name=name,
        revision=network["revision"],
    )
    assert counts == [size] * 3
    assert len(stack.client.history(name)) in analyses


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_in_a_job_and_an_import(stack, name, fault, tmp_path):
    """One worker process is held halfway through writing results, and the other through an import."""
    job, upload = f"{name}-job", f"{name}-import"
    stack.client.store(job, ring(SIZE), QUICK)
    stack.client.store(upload, START, QUICK)
    stack.current(job), stack.current(upload)
    content = base64.b64encode(ring_file(tmp_path / "ring.csv", SIZE).read_bytes()).decode()

    with stack.blocking(job, "7") as until_blocked, stack.blocking(upload, "4"):
        stack.client.queue(job, Options(link_availability=0.999))
        until_blocked()
        request = stack.client.submit("import", {"name": upload, "files": {"ring.csv": content}})
        eventually(lambda: stack.value(NODE_COUNT, name=upload) == SIZE)
        # Both processes are busy, so this one exists only as a message and as a status.
        stack.client.store(f"{name}-queued", ring(4), QUICK)
        assert [stack.network(each)["status"] for each in (job, upload)] == ["running"] * 2
        FAULTS[fault](stack)

    assert_whole(stack, job, SIZE, 0.999, analyses=[2])
    eventually(lambda: stack.client.job(request.id).status == "done")
    # The upload is repeated if its job was lost, and its first attempt may have been finished meanwhile.
    assert_whole(stack, upload, SIZE, 0.99, analyses=[2, 3])
    assert stack.current(f"{name}-queued")["linkReliability"] == ring_reliability(4)


def test_killed_import_is_finished_by_a_worker(stack, name, tmp_path):
    stack.client.store(name, START, QUICK)
    stack.current(name)
    importing = stack.background("import", ring_file(tmp_path / "ring.csv", SIZE), "--name", name)
    with stack.blocking(name, "4"), importing as command:
        eventually(lambda: stack.value(NODE_COUNT, name=name) == SIZE)
        command.kill()
        assert (
            stack.value("MATCH (:NetworkNode {network: $name})-[r:LINK]->() RETURN count(r)", name=name) == 4
        )
    assert_whole(stack, name, SIZE, 0.99, analyses=[2])


def test_lease_that_was_taken_cannot_write(stack, name):
    stack.client.store(name, ring(5), QUICK)
    job_id = stack.current(name)["jobId"]
    database = stack.client.database
    older = Lease(database, job_id, database.transaction(lambda run: catalog.lock(run, name).start(0)), 0)
    eventually(lambda: stack.network(name)["analysisCount"] == 2)
    with pytest.raises(LeaseLostError):
        older.write(lambda job: job.set(linkReliability=0))
    assert stack.current(name)["linkReliability"] == ring_reliability(5)


def test_attempts_are_capped(stack, name):
    stack.client.store(name, ring(5), QUICK)
    stack.current(name)
    stack.cypher(
        "MATCH (n:Network {name: $name}) "
        "SET n.options = 'not JSON', n.status = 'queued', n.dueAt = 0, n.attempts = 0",
        name=name,
    )
    network = stack.settled(name)
    assert (network["status"], network["attempts"]) == ("failed", 3)
    assert network["error"].startswith("Gave up after 3 attempts")


def test_huge_job_holds_up_no_other_and_can_be_cancelled(stack, name):
    huge = Options(method="sampled", samples=10**14, link_availability=0.9, add_links=0)
    stack.client.store(name, ring(30), huge)
    eventually(lambda: stack.network(name).get("progress") is not None)
    stack.client.store(f"{name}-small", ring(5), QUICK)
    assert stack.current(f"{name}-small")["linkReliability"] == ring_reliability(5)
    assert stack.network(name)["status"] == "running"
    stack.netrel("cancel", name)
    assert stack.network(name)["status"] == "stale"
    # The lane has one process, so this finishes only if the huge job has let go of it.
    stack.client.queue(f"{name}-small", Options(time_budget=60))
    assert stack.current(f"{name}-small", 2)["isLarge"]
    assert stack.network(name)["status"] == "stale"


def test_two_workers_give_the_result_of_one(stack, name):
    client = stack.client
    sampled = Options(method="sampled", link_availability=0.9, time_budget=600, add_links=0, curves=False)
    logs = [stack.home / "logs" / log for log in ("test-worker.log", "worker-large.log")]

    def assists():
        return sum(log.read_text().count("for another worker") for log in logs)

    def is_sharing():
        if client.state(name).status == "current":
            client.queue(name)
        return client.broker.redis.keys("netrel:batch:*")

    with stack.background("worker", "--lane", "large") as second:
        eventually(lambda: any(worker.endswith(f":{second.pid}") for worker in client.broker.workers(0.3)))
        # How much work is worth sharing depends on the machine.
        before, samples = assists(), 250_000
        while assists() == before:
            samples *= 2
            assert samples < 10**8, "no piece was ever shared"
            client.store(name, ring(40), sampled.model_copy(update={"samples": samples}))
            stack.current(name)
        together = client.summary(name)

        # A worker that dies takes its pieces, or the whole job, with it.
        eventually(is_sharing)
        for process in [*psutil.Process(second.pid).children(), second]:
            process.kill()
    stack.current(name)
    assert client.summary(name) == together

    client.queue(name)
    stack.current(name)
    assert client.summary(name) == together
