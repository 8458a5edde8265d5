// Which nodes split the network if they alone fail?
MATCH (node:NetworkNode {network: $network, netrelIsCutNode: true})
RETURN node.id AS id, node.name AS name, node.netrelNodesCutOff AS nodesCutOff
ORDER BY nodesCutOff DESC, id
