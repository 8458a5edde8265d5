// With services: how much of the traffic is served, and how many miss their target?
MATCH (n:Network {name: $network}) WHERE n.serviceTotalsCount IS NOT NULL
RETURN n.serviceTotalsCount AS services, n.serviceTotalsWithTargetCount AS withTarget,
       n.serviceTotalsMissedCount AS missedTargets, n.servedShareValue AS servedShare,
       n.trafficNotServedValue / n.serviceTotalsTraffic * 525600 AS downtimeMinutesPerYear,
       n.servedShareMethod AS method,
       n.serviceTotalsSinglePointCount + coalesce(n.serviceTotalsSinglePointNodeCount, 0)
         + coalesce(n.serviceTotalsSinglePointRiskGroupCount, 0) AS singlePoints,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent
