// How reliable is the network, and are the results current?
MATCH (n:Network {name: $network})
RETURN n.status AS status, n.reliability AS reliability, n.method AS method,
       n.unreliabilityLow AS unreliabilityLow, n.unreliabilityHigh AS unreliabilityHigh,
       n.downtimeMinutesPerYear AS downtimeMinutesPerYear
