// Which nodes are cut off most often?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelIsolationProbability > 0
RETURN node.id AS id, node.name AS name, node.netrelIsolationProbability * 525600 AS minutesPerYear,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY minutesPerYear DESC, id LIMIT 10
