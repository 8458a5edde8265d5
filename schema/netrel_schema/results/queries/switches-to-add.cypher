// With devices: where would new switches or valves help most?
MATCH (n:Network {name: $network}) WHERE n.switchesRank IS NOT NULL
UNWIND range(0, size(n.switchesRank) - 1) AS row
RETURN n.switchesRank[row] AS rank, n.switchesLink[row] AS link, n.switchesNodeName[row] AS at,
       n.switchesCustomerHoursSaved[row] AS customerHoursSaved, n.switchesMethod[row] AS method,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent,
       n.switchesLinkName[row] AS linkName, n.switchesCost[row] AS cost, n.switchesReason[row] AS reason
ORDER BY rank
