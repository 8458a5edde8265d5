// With sources: which customers go without supply the longest, and how often?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelCustomers > 0
RETURN node.id AS id, coalesce(node.name, node.id) AS name, node.netrelCustomers AS customers,
       node.netrelHoursWithoutSupplyPerYear AS hoursPerYear,
       node.netrelInterruptionsPerYear AS interruptionsPerYear,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY hoursPerYear DESC, id LIMIT 10
