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

  <artifactId>chisel-compatibility</artifactId>
  <name>Chisel Compatibility</name>
  <description>Tests against the last release's jars. Not published.</description>

  <dependencies>
    <dependency>
      <groupId>dev.chisel</groupId>
      <artifactId>chisel-redis</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.chisel</groupId>
      <artifactId>chisel-studio</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.chisel</groupId>
      <artifactId>chisel-testbed</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The tests build the release with this Maven and its repository. -->
          <systemPropertyVariables>
            <maven.home>${maven.home}</maven.home>
            <maven.repo.local>${settings.localRepository}</maven.repo.local>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
