// How has reliability moved, and what changed each time?
MATCH (:Network {name: $network})-[:HAS_ANALYSIS]->(a:Analysis)
RETURN a.revision AS revision, a.finishedAt AS finishedAt, a.reliability AS reliability,
       a.reason AS reason, a.changes AS changes, a.number AS number,
       coalesce(a.question, 'connectivity') AS question,
       525600 * coalesce(CASE a.question WHEN 'services' THEN 1 - a.servedShareValue
                         WHEN 'supply' THEN 1 - a.suppliedShareValue END, a.unreliability) AS minutesPerYear,
       a.outagesSaidiHoursValue AS saidiHours, a.outagesSaifiValue AS saifi
ORDER BY a.number
