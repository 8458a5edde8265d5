// What do the recommended links save for what they cost, beside the simple strategies?
MATCH (n:Network {name: $network})
UNWIND ['Optimized', 'LowestDegree', 'HighestDegree', 'Random'] AS strategy
WITH n, strategy, 'plan' + strategy AS plan
UNWIND range(0, size(coalesce(n[plan + 'Gains'], [])) - 1) AS point
RETURN strategy AS strategy, n[plan + 'LinkCounts'][point] AS links, n[plan + 'LengthsKm'][point] AS lengthKm,
       n[plan + 'Costs'][point] AS cost, n[plan + 'Gains'][point] * 525600 AS minutesSavedPerYear,
       n[plan + 'Method'] AS method,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent
