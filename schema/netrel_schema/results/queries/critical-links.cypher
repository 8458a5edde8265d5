// Which links are most to blame when the network splits?
MATCH (a:NetworkNode {network: $network})-[link:LINK]->(b) WHERE link.netrelCriticality IS NOT NULL
RETURN link.id AS id, coalesce(a.name, a.id) AS source, coalesce(b.name, b.id) AS target,
       link.netrelCriticality AS criticality,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY criticality DESC, id LIMIT 10
