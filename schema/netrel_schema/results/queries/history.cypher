// How has reliability moved, and what changed each time?
MATCH (:Network {name: $network})-[:HAS_ANALYSIS]->(a:Analysis)
RETURN a.revision AS revision, a.finishedAt AS finishedAt, a.reliability AS reliability,
       a.reason AS reason, a.changes AS changes
ORDER BY a.number
