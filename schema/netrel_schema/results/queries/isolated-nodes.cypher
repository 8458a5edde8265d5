// Which nodes are cut off most often?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelIsolationProbability > 0
RETURN node.id AS id, node.name AS name, node.netrelIsolationProbability * 525600 AS minutesPerYear
ORDER BY minutesPerYear DESC, id LIMIT 10
