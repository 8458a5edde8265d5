// With sources: which nodes go without supply the longest?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelSupplyAvailability IS NOT NULL
RETURN node.id AS id, node.name AS name, node.demand AS demand,
       (1 - node.netrelSupplyAvailability) * 525600 AS minutesPerYear,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY minutesPerYear DESC, id LIMIT 10
