"""The Neo4j side of netrel: migrations, queries, and reading and writing networks."""
