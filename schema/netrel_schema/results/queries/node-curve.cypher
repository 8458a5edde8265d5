// How does node reliability depend on the availability of the nodes?
MATCH (n:Network {name: $network})-[:HAS_ANALYSIS]->(a:Analysis {number: n.analysisCount})
WHERE a.curvesNodeReliabilities IS NOT NULL
UNWIND range(0, size(a.curvesAvailabilities) - 1) AS point
RETURN a.curvesAvailabilities[point] AS availability, a.curvesNodeReliabilities[point] AS reliability,
       a.curvesNodeMethod AS method,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent,
       a.curvesNodeUnreliabilities[point] AS unreliability
