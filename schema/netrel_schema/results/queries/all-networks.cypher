// Which of my networks are the least reliable?
MATCH (n:Network) WHERE n.unreliability IS NOT NULL
RETURN n.name AS network, n.status AS status, n.reliability AS reliability, n.method AS method
ORDER BY n.unreliability DESC
