<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.shardkeep</groupId>
    <artifactId>shardkeep-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>shardkeep-cli</artifactId>
  <description>The shardkeep command.</description>

  <properties>
    <module.name>io.shardkeep.cli</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-topology</artifactId>
    </dependency>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-storage-s3</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>io.shardkeep</groupId>
      <artifactId>shardkeep-testkit</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
