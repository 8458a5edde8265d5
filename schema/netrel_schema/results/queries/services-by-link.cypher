// Which services depend on the links that matter most: down without it, or left with one route?
WITH null AS wanted // Or the id of one link, in quotes.
MATCH (a:NetworkNode {network: $network})-[link:LINK]->(b) WHERE link.netrelServiceCriticality IS NOT NULL
WITH link, wanted, coalesce(toString(link.id), toString(a.id) + '-' + toString(b.id)) AS id
WHERE wanted IS NULL OR id = wanted
WITH link, id ORDER BY link.netrelServiceCriticality DESC, id LIMIT 10
OPTIONAL MATCH (s:NetrelService {network: $network})
WHERE id IN s.netrelDependsOn OR id IN s.netrelRouteLinks OR id IN s.netrelBackupRouteLinks
WITH link, id, coalesce(id IN s.netrelDependsOn, false) AS isDown,
     coalesce(s.id, s.source + '–' + s.target) AS service ORDER BY service
WITH link, id, collect(CASE WHEN isDown THEN service END) AS down,
     collect(CASE WHEN NOT isDown THEN service END) AS unprotected
RETURN id AS id, link.netrelServiceCriticality AS serviceCriticality, down AS down, unprotected AS unprotected,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY serviceCriticality DESC, id
