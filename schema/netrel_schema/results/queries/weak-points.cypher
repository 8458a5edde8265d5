// Which nodes, links and risk groups are the weakest, by the measure that you choose?
WITH null AS wanted, // Or one of the measures in the CASE below, in quotes.
     false AS withAll // With true, also those that score nothing, as on the map.
MATCH (n:Network {name: $network})
WITH n, withAll, coalesce(wanted, CASE n.question WHEN 'supply' THEN 'supplyCriticality'
                          WHEN 'services' THEN 'serviceCriticality' ELSE 'criticality' END) AS measure
UNWIND [row IN range(0, size(coalesce(n.riskGroupsName, [])) - 1) |
        ['risk group', n.riskGroupsName[row], n.riskGroupsName[row],
         {netrelPosition: row, netrelCriticality: n.riskGroupsCriticality[row],
          netrelSupplyCriticality: n.riskGroupsSupplyCriticality[row],
          netrelDemandCutOff: n.riskGroupsDemandCutOff[row],
          netrelServiceCriticality: n.riskGroupsServiceCriticality[row]}]]
  + COLLECT { MATCH (a:NetworkNode {network: $network})-[link:LINK]->(b) WHERE link.netrelRevision IS NOT NULL
              RETURN ['link', coalesce(toString(link.id), toString(a.id) + '-' + toString(b.id)),
                      toString(coalesce(a.name, a.id)) + ' – ' + toString(coalesce(b.name, b.id)), link] }
  + COLLECT { MATCH (node:NetworkNode {network: $network}) WHERE node.netrelRevision IS NOT NULL
              RETURN ['node', toString(node.id), toString(coalesce(node.name, node.id)), node] } AS entry
WITH n, withAll, measure, entry[0] AS kind, entry[1] AS id, entry[2] AS name, entry[3] AS e
WITH n, withAll, kind, id, name, e, coalesce(CASE measure
  WHEN 'criticality' THEN e.netrelCriticality
  WHEN 'impact' THEN (1 - e.netrelAvailability) * e.netrelNodesCutOff * 525600
  WHEN 'minutesCutOff' THEN coalesce(1 - e.netrelSupplyAvailability, e.netrelIsolationProbability) * 525600
  WHEN 'supplyCriticality' THEN e.netrelSupplyCriticality
  WHEN 'demandCutOff' THEN e.netrelDemandCutOff
  WHEN 'hoursWithoutSupplyPerYear'
    THEN sign(e.netrelCustomers + e.netrelDemand) * e.netrelHoursWithoutSupplyPerYear
  WHEN 'interruptionsPerYear' THEN sign(e.netrelCustomers + e.netrelDemand) * e.netrelInterruptionsPerYear
  WHEN 'serviceCriticality' THEN e.netrelServiceCriticality
  WHEN 'servicesTakenDown' THEN COUNT { MATCH (s:NetrelService {network: $network})
    WHERE id IN CASE kind WHEN 'link' THEN s.netrelDependsOn WHEN 'node' THEN s.netrelDependsOnNodes
                          ELSE s.netrelDependsOnRiskGroups END }
  END, 0) AS value
WHERE value > 0 OR withAll
RETURN kind AS kind, id AS id, name AS name, value AS value,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent
// Values that differ only by rounding count as equal.
ORDER BY value > 0 DESC, round(10000 * log(value)) DESC, coalesce(e.netrelNodesCutOff, 0) DESC,
         kind <> 'risk group', kind, e.netrelPosition, id
