// With sources: how much is supplied, and what does the average customer see?
MATCH (n:Network {name: $network}) WHERE n.outagesSaidiHoursValue IS NOT NULL
RETURN CASE WHEN n.status = 'current' AND n.checkDueAt < datetime() THEN 'stale' ELSE n.status END AS status,
       n.suppliedShareValue AS suppliedShare, n.outagesSaifiValue AS saifi,
       n.outagesSaidiHoursValue AS saidiHours, n.outagesCaidiHoursValue AS caidiHours,
       n.outagesEnergyNotSuppliedValue AS energyNotSupplied, n.suppliedShareMethod AS method,
       n.outagesAsaiValue AS asai, n.supplyBridgeCount + n.supplyCutNodeCount AS singlePoints,
       n.outagesMaifiValue AS maifi
