"""A network's services, each a node that Cypher can edit and query."""
