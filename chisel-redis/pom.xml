<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.chisel</groupId>
    <artifactId>chisel-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>chisel-redis</artifactId>
  <name>Chisel Redis</name>
  <description>The Chisel store on Redis: standalone, Sentinel and Cluster.</description>

  <properties>
    <module.name>dev.chisel.redis</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.chisel</groupId>
      <artifactId>chisel-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.lettuce</groupId>
      <artifactId>lettuce-core</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.chisel</groupId>
      <artifactId>chisel-testbed</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.chisel</groupId>
      <artifactId>chisel-suite</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Most of these tests wait for timeouts. -->
          <forkCount>2</forkCount>
          <dependenciesToScan>
            <dependency>dev.chisel:chisel-suite</dependency>
          </dependenciesToScan>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
