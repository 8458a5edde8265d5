"""What an operator watches: the jobs of each kind, and each network's latest analyses."""

from typing import NamedTuple

from netrel_schema.database.connection import Properties, Run
from netrel_schema.jobs.state import ACTIVE
from netrel_schema.networks.catalog import STATE


class JobTally(NamedTuple):
    kind: str
    status: str
    job_count: int
    mean_seconds: float | None
    """Of the jobs' last runs. None unless one has ended."""
    longest_seconds: float | None


def job_tallies(run: Run) -> list[JobTally]:
    """A network counts as one job of the kind "analysis". Other jobs count until they expire."""
    rows = run(
        """
        MATCH (j:NetrelJob)
        WITH j, CASE WHEN j.endedAt >= j.startedAt THEN (j.endedAt - j.startedAt) / 1000.0 END AS seconds
        RETURN j.jobKind, j.status, count(j), avg(seconds), max(seconds)
        """
    )
    return [JobTally(*row) for row in rows]


def active_job_count(run: Run) -> int:
    return int(run("MATCH (j:NetrelJob) WHERE j.status IN $active RETURN count(j)", active=ACTIVE)[0][0])


def checks_have_stopped(run: Run) -> bool:
    """Whether every network that would be current is overdue. One alone may just be locked."""
    query = "MATCH (n:Network:NetrelJob {status: 'current'}) RETURN max(n.checkDueAt) < datetime()"
    return bool(run(query)[0][0])


def watched_networks(run: Run) -> list[Properties]:
    """Each Network's properties, with `analysisSeconds` and `analyzedAtSeconds` for its latest analysis."""
    rows = run(
        f"""
        MATCH (n:Network:NetrelJob) WHERE coalesce(n.pending, '') <> 'delete'
        OPTIONAL MATCH (n)-[:HAS_ANALYSIS]->(a:Analysis {{number: n.analysisCount}})
        WITH a, {STATE} AS n
        RETURN n {{.*, analysisSeconds: a.seconds, analyzedAtSeconds: n.analyzedAt.epochMillis / 1000.0,
                  checkedAtSeconds: n.checkedAt.epochMillis / 1000.0}}
        ORDER BY n.name
        """
    )
    return [row[0] for row in rows]
