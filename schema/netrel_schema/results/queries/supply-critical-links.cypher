// With sources: which links cause most of the lost supply?
MATCH (a:NetworkNode {network: $network})-[link:LINK]->(b) WHERE link.netrelSupplyCriticality > 0
RETURN link.id AS id, coalesce(a.name, a.id) AS source, coalesce(b.name, b.id) AS target,
       link.netrelSupplyCriticality AS supplyCriticality, link.netrelDemandCutOff AS demandCutOff,
       link.netrelCustomersCutOff AS customersCutOff,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY supplyCriticality DESC, id LIMIT 10
