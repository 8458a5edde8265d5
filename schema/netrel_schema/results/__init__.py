"""Writing analyses into Neo4j, reading them back, and the Cypher that planners ask of them."""
