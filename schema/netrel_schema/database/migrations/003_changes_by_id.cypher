// Format 3 keeps each change under an id, and under a key of its network that no rename or deletion alters.
// Any statement added here must be safe to run again. `migrate.py` names the steps that follow in Python.
MATCH (n:Network:NetrelJob) WHERE n.networkKey IS NULL
SET n.networkKey = n.jobId;
