// How does link reliability depend on the availability of the links?
MATCH (n:Network {name: $network})-[:HAS_ANALYSIS]->(a:Analysis {number: n.analysisCount})
UNWIND range(0, size(a.curvesAvailabilities) - 1) AS point
RETURN a.curvesAvailabilities[point] AS availability, a.curvesLinkReliabilities[point] AS reliability,
       a.curvesLinkMethod AS method
