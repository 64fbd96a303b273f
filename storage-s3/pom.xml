<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shardkeep</groupId>
    <artifactId>shardkeep-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shardkeep-storage-s3</artifactId>
  <description>Chunks in S3-compatible buckets.</description>

  <properties>
    <module.name>io.shardkeep.storage.s3</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-storage</artifactId>
    </dependency>
  </dependencies>
</project>
