// Which nodes are most to blame when the network splits?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelCriticality IS NOT NULL
RETURN node.id AS id, node.name AS name, node.netrelCriticality AS criticality,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY criticality DESC, id LIMIT 10
