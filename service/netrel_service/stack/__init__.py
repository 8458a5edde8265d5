"""The local stack: Neo4j, Redis, workers and the scheduler as processes of this machine."""
