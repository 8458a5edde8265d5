// Which of my networks are the least reliable?
MATCH (n:Network) WHERE n.unreliability IS NOT NULL
RETURN n.name AS network,
       CASE WHEN n.status = 'current' AND n.checkDueAt < datetime() THEN 'stale' ELSE n.status END AS status,
       n.reliability AS reliability, n.method AS method,
       coalesce(n.question, 'connectivity') AS question,
       coalesce(n.servedShareValue, n.suppliedShareValue) AS shareDelivered
ORDER BY CASE question WHEN 'connectivity' THEN n.unreliability ELSE 1 - shareDelivered END DESC
