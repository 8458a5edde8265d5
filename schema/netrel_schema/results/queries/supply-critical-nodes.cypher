// With sources: which nodes cause most of the lost supply?
MATCH (node:NetworkNode {network: $network}) WHERE node.netrelSupplyCriticality > 0
RETURN node.id AS id, node.name AS name, node.netrelSupplyCriticality AS supplyCriticality,
       node.netrelDemandCutOff AS demandCutOff, node.netrelCustomersCutOff AS customersCutOff,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY supplyCriticality DESC, id LIMIT 10
