// With areas: which feeders or regions have the worst supply?
MATCH (n:Network {name: $network}) WHERE n.areasName IS NOT NULL
UNWIND range(0, size(n.areasName) - 1) AS row
WITH n, row WHERE n.areasCustomers[row] > 0
RETURN n.areasName[row] AS name, n.areasCustomers[row] AS customers, n.areasSaifi[row] AS saifi,
       n.areasSaidiHours[row] AS saidiHours, n.areasMaifi[row] AS maifi,
       n.areasEnergyNotSupplied[row] AS energyNotSupplied, n.areasMethod[row] AS method,
       n.status = 'current' AND n.checkDueAt > datetime() AS isCurrent
ORDER BY saidiHours DESC, name
