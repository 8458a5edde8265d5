CREATE CONSTRAINT netrel_job_id IF NOT EXISTS
FOR (job:NetrelJob) REQUIRE job.jobId IS UNIQUE;

CREATE INDEX netrel_blob_key IF NOT EXISTS
FOR (blob:NetrelBlob) ON (blob.key);
