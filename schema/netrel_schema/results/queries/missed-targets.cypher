// Which services miss their target, and by how many minutes a year?
MATCH (s:NetrelService {network: $network}) WHERE s.netrelMeetsTarget = false
RETURN coalesce(s.id, s.source + '–' + s.target) AS id, s.netrelProtection AS protection,
       s.netrelTargetAvailability AS targetAvailability, 1 - s.netrelUnavailability AS availability,
       s.netrelDowntimeMinutesPerYear - 525600 * (1 - s.netrelTargetAvailability) AS minutesOver,
       s.netrelMethod AS method,
       EXISTS { (n:Network {name: $network, status: 'current'}) WHERE n.checkDueAt > datetime() } AS isCurrent
ORDER BY minutesOver DESC, id
