"""The state of all work, which lives in Neo4j so that losing Redis loses only time."""
