// Format 2 adds options, inputs and results that format 1 cannot read. What is stored stays valid as it is.
// Any statement added here must be safe to run again.
CREATE INDEX netrel_undo_network IF NOT EXISTS
FOR (change:NetrelUndo) ON (change.network);

// The first poll renews this. Without one, it runs out like any other check.
MATCH (n:Network:NetrelJob) WHERE n.checkDueAt IS NULL
SET n.checkDueAt = datetime() + duration('PT2M');

CREATE INDEX netrel_service_network IF NOT EXISTS
FOR (service:NetrelService) ON (service.network);

CREATE INDEX netrel_service_id IF NOT EXISTS
FOR (service:NetrelService) ON (service.network, service.id);
