// With sources: which nodes go without supply the longest?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelSupplyAvailability IS NOT NULL
RETURN node.id AS id, node.name AS name, node.demand AS demand,
       (1 - node.netrelSupplyAvailability) * 525600 AS minutesPerYear
ORDER BY minutesPerYear DESC, id LIMIT 10
