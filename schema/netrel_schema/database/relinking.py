"""Cypher that makes or deletes relationships, with the locks for that taken at once.

Neo4j chains the relationships of a node, and locks the node and the neighbours in the chain only as it
commits. A wait that begins there is not shown and cannot be ended, so `LockWatch` could not bound it.
"""

_HUB_DEGREE = 100
"""A node with more relationships is left alone: locking them all, for each of them, would take too long."""


def _locking(nodes: str) -> str:
    # A relationship is locked even by removing what it lacks, which takes less time and heap. A node is not.
    return f"""FOREACH (_end IN [_node IN {nodes} WHERE COUNT {{ (_node)--() }} <= {_HUB_DEGREE}] |
        SET _end.netrelLock = true REMOVE _end.netrelLock
        FOREACH (_link IN [(_end)-[_one]-() | _one] | REMOVE _link.netrelLock))"""


def create_relationship(pattern: str) -> str:
    """From `a` to `b`."""
    return f"{_locking('[a, b]')} CREATE (a)-[{pattern}]->(b)"


DELETE_RELATIONSHIP = f"{_locking('[startNode(e), endNode(e)]')} DELETE e"
DELETE_NODE = f"{_locking('[e] + [(e)--(_far) | _far]')} DETACH DELETE e"
