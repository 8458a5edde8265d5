"""A stored network with the planner's own work on it, and a way to compare all of that."""

import netrel
from tests.integration.rings import QUICK

LINKS = "MATCH (a:NetworkNode {network: $name})-[r:LINK]->(b)"


def import_text(stack, name, text, options=QUICK, **manner):
    path = stack.home / "rows.csv"
    path.write_text(text.replace(" ", "\n") + "\n")
    return stack.client.store(name, netrel.read(path), options, **manner)


def link_values(stack, name, *names):
    rows = stack.value(f"{LINKS} RETURN collect([key IN $names | r[key]])", name=name, names=names)
    return sorted(map(tuple, rows), key=repr)


def add_own_work(stack, name, node):
    """A value of every type on the node and its links, a label, and relationships in both directions."""
    stack.cypher(
        """
        MATCH (n:NetworkNode {network: $name, id: $node})
        SET n:`Key site`, n.built = date('1999-01-02'), n.at = point({latitude: 50, longitude: 8}),
            n.seen = datetime('2024-07-01T12:00:00.123456789[Europe/Berlin]'), n.opens = time('08:00+02:00'),
            n.shifts = [localtime('06:00'), localtime('14:00')], n.due = localdatetime('2030-01-01T00:00'),
            n.cycle = duration('P1M2DT3.5S'), n.plan = point({x: 1, y: 2, z: 3}), n.photo = $photo
        FOREACH (r IN [(n)-[r:LINK]-() | r] | SET r.inspected = date('2020-05-06'))
        CREATE (c:Customer {name: 'Mill', of: $name})-[:SUPPLIED_BY {since: date('2001-01-01')}]->(n),
               (n)-[:BILLS]->(c), (n)-[:BILLS]->(c), (n)-[:BACKS_UP]->(n)
        """,
        name=name,
        node=node,
        photo=b"\0\1",
    )


def everything(stack, name):
    """All labels, properties and relationships, without element ids and results."""

    def own(element):
        kept = (key for key in sorted(element) if key == "netrelPosition" or not key.startswith("netrel"))
        return [(key, repr(element[key])) for key in kept]

    def node(one):
        return [sorted(one.labels), own(one)]

    query = (
        "MATCH (n:NetworkNode {network: $name}) OPTIONAL MATCH (n)-[r:!RECOMMENDED_LINK]-(m) RETURN n, r, m"
    )
    rows = stack.driver.execute_query(query, name=name).records
    return sorted(
        repr([node(n), r is not None and [r.type, own(r), r.start_node == n, node(m)]]) for n, r, m in rows
    )
