// Which risk groups matter most?
MATCH (n:Network {name: $network}) WHERE n.riskGroupsName IS NOT NULL
UNWIND range(0, size(n.riskGroupsName) - 1) AS row
RETURN n.riskGroupsName[row] AS name, n.riskGroupsCriticality[row] AS criticality,
       n.riskGroupsSupplyCriticality[row] AS supplyCriticality,
       n.riskGroupsServiceCriticality[row] AS serviceCriticality,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent
ORDER BY coalesce(serviceCriticality, supplyCriticality, criticality) DESC, name
