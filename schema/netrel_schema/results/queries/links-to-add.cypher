// Which new links would help most?
MATCH (a)-[link:RECOMMENDED_LINK {network: $network}]->(b)
RETURN link.rank AS rank, coalesce(a.name, link.source) AS source, coalesce(b.name, link.target) AS target,
       link.minutesSavedPerYear AS minutesSavedPerYear, link.lengthKm AS lengthKm, link.cost AS cost,
       link.reason AS reason,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY rank
