<?xml version="1.0" encoding="UTF-8"?>
<!-- Tells Maven which Neo4j server to fetch. Neo4j is GPL, so it is downloaded and never shipped. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>netrel</groupId>
  <artifactId>neo4j-server</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>${neo4j.version}</version>
    </dependency>
  </dependencies>
</project>
