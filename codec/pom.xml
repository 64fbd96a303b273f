<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shardkeep</groupId>
    <artifactId>shardkeep-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shardkeep-codec</artifactId>
  <description>Set-transformed Reed-Solomon codes, with no dependencies.</description>

  <properties>
    <module.name>io.shardkeep.codec</module.name>
  </properties>

  <dependencies>
  </dependencies>
</project>
