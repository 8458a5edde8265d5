"""The connection to Neo4j, what a property can hold, and the format of what is stored."""
