// With devices: after the worst faults, what is opened and closed, and who is off?
WITH null AS wanted // Or the id of one node or link, in quotes.
MATCH (node:NetworkNode {network: $network})
UNWIND [[node, node.id]] + [(node)-[link:LINK]->() | [link, link.id]] AS pair
WITH pair[0] AS fault, pair[1] AS id
WHERE fault.netrelRepairFirst IS NOT NULL AND (wanted IS NULL OR toString(id) = wanted)
WITH fault, id ORDER BY fault.netrelSupplyCriticality DESC, id LIMIT 10
MATCH (node:NetworkNode {network: $network})
WITH fault, id, node, fault.netrelTripFirst <= node.netrelTripOrder <= fault.netrelTripLast AS tripped,
     fault.netrelRepairFirst <= node.netrelRepairOrder <= fault.netrelRepairLast AS waits,
     [(node)-[link:LINK]-() WHERE NOT coalesce(toString(node.id) IN link.netrelOpenAt, link.netrelNormallyOpen)
      AND (link.netrelSegment = fault.netrelSegment) <> (node.netrelSegment = fault.netrelSegment)
      | toString(link.id) + '@' + toString(node.id)] AS devices
ORDER BY node.id
WITH fault, id, collect(devices) AS devices, collect(CASE WHEN waits THEN node.id END) AS offUntilRepair,
     collect(CASE WHEN tripped AND NOT waits THEN node.id END) AS offUntilSwitching
RETURN id AS id, reduce(found = [], some IN devices | found + some) AS devicesToOpen,
       coalesce(fault.netrelTiesToClose, []) AS tiesToClose, offUntilSwitching AS offUntilSwitching,
       offUntilRepair AS offUntilRepair,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY fault.netrelSupplyCriticality DESC, id
