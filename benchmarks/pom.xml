<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shardkeep</groupId>
    <artifactId>shardkeep-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shardkeep-benchmarks</artifactId>
  <description>Codec and pipeline benchmarks.</description>

  <properties>
    <module.name>io.shardkeep.benchmarks</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-codec</artifactId>
    </dependency>
  </dependencies>
</project>
