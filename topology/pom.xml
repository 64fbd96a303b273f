<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shardkeep</groupId>
    <artifactId>shardkeep-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shardkeep-topology</artifactId>
  <description>Archive, repair, restore, verify and prune: the Java API.</description>

  <properties>
    <module.name>io.shardkeep</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-codec</artifactId>
    </dependency>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-storage</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-streams</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
    </dependency>
    <dependency>
      <groupId>at.yawk.lz4</groupId>
      <artifactId>lz4-java</artifactId>
    </dependency>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-testkit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
