// How long is each service down? Those that miss their target come first.
MATCH (s:NetrelService {network: $network}) WHERE s.netrelUnavailability IS NOT NULL
RETURN coalesce(s.id, s.source + '–' + s.target) AS id, s.netrelSource AS source, s.netrelTarget AS target,
       s.netrelProtection AS protection, coalesce(s.netrelShared, []) AS shared, s.netrelTraffic AS traffic,
       1 - s.netrelUnavailability AS availability, s.netrelDowntimeMinutesPerYear AS downtimeMinutesPerYear,
       s.netrelMethod AS method, s.netrelTargetAvailability AS targetAvailability,
       s.netrelMeetsTarget AS meetsTarget,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY coalesce(meetsTarget, true), downtimeMinutesPerYear DESC, s.netrelPosition, id
