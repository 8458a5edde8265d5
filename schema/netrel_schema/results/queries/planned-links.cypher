// Which new links would help most, read without their relationships?
MATCH (n:Network {name: $network})-[:HAS_ANALYSIS]->(run:Analysis {number: n.analysisCount})
WHERE run.recommendationsRank IS NOT NULL
UNWIND range(0, size(run.recommendationsRank) - 1) AS row
RETURN run.recommendationsRank[row] AS rank, run.recommendationsSourceName[row] AS source,
       run.recommendationsTargetName[row] AS target,
       run.recommendationsMinutesSavedPerYear[row] AS minutesSavedPerYear,
       run.recommendationsLengthKm[row] AS lengthKm, run.recommendationsCost[row] AS cost,
       run.recommendationsReason[row] AS reason,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent
ORDER BY rank
