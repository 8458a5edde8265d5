// How does link reliability depend on the availability of the links?
MATCH (n:Network {name: $network})-[:HAS_ANALYSIS]->(a:Analysis {number: n.analysisCount})
WHERE a.curvesAvailabilities IS NOT NULL
UNWIND range(0, size(a.curvesAvailabilities) - 1) AS point
RETURN a.curvesAvailabilities[point] AS availability, a.curvesLinkReliabilities[point] AS reliability,
       a.curvesLinkMethod AS method,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent,
       a.curvesLinkUnreliabilities[point] AS unreliability
