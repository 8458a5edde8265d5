// Which nodes are most to blame when the network splits?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelCriticality IS NOT NULL
RETURN node.id AS id, node.name AS name, node.netrelCriticality AS criticality
ORDER BY criticality DESC, id LIMIT 10
