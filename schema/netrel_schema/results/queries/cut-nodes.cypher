// Which nodes split the network if they alone fail?
MATCH (node:NetworkNode {network: $network, netrelIsCutNode: true})
RETURN node.id AS id, node.name AS name, node.netrelNodesCutOff AS nodesCutOff,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY nodesCutOff DESC, id
