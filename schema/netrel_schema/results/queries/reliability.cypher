// How reliable is the network, and are the results current?
MATCH (n:Network {name: $network})
RETURN CASE WHEN n.status = 'current' AND n.checkDueAt < datetime() THEN 'stale' ELSE n.status END AS status,
       n.reliability AS reliability, n.method AS method,
       n.unreliabilityLow AS unreliabilityLow, n.unreliabilityHigh AS unreliabilityHigh,
       n.downtimeMinutesPerYear AS downtimeMinutesPerYear, n.connectedShareValue AS connectedShare,
       n.bridgeCount + n.cutNodeCount AS singlePoints
