CREATE CONSTRAINT netrel_network_name IF NOT EXISTS
FOR (network:Network) REQUIRE network.name IS UNIQUE;

CREATE CONSTRAINT netrel_node_id IF NOT EXISTS
FOR (node:NetworkNode) REQUIRE (node.network, node.id) IS UNIQUE;

CREATE INDEX netrel_node_network IF NOT EXISTS
FOR (node:NetworkNode) ON (node.network);

CREATE INDEX netrel_recommendation_network IF NOT EXISTS
FOR ()-[recommendation:RECOMMENDED_LINK]-() ON (recommendation.network);
