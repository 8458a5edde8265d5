// Which links split the network if they alone fail?
MATCH (a:NetworkNode {network: $network})-[link:LINK {netrelIsBridge: true}]->(b)
RETURN link.id AS id, coalesce(a.name, a.id) AS source, coalesce(b.name, b.id) AS target,
       link.netrelNodesCutOff AS nodesCutOff,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY nodesCutOff DESC, id
