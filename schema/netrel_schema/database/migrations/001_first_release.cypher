// Not on Network, a label that the planner's own graph may use. Of all jobs, only networks have a name.
CREATE CONSTRAINT netrel_network_name IF NOT EXISTS
FOR (job:NetrelJob) REQUIRE job.name IS UNIQUE;

CREATE CONSTRAINT netrel_job_id IF NOT EXISTS
FOR (job:NetrelJob) REQUIRE job.jobId IS UNIQUE;

CREATE CONSTRAINT netrel_node_id IF NOT EXISTS
FOR (node:NetworkNode) REQUIRE (node.network, node.id) IS UNIQUE;

CREATE INDEX netrel_node_network IF NOT EXISTS
FOR (node:NetworkNode) ON (node.network);

CREATE INDEX netrel_recommendation_network IF NOT EXISTS
FOR ()-[recommendation:RECOMMENDED_LINK]-() ON (recommendation.network);

CREATE INDEX netrel_blob_key IF NOT EXISTS
FOR (blob:NetrelBlob) ON (blob.key);
