<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- It has no parent, whose versions of other libraries would be imported along with these. -->
  <groupId>dev.larder</groupId>
  <artifactId>larder-bom</artifactId>
  <version>0.1.0-SNAPSHOT</version>
  <packaging>pom</packaging>

  <name>Larder BOM</name>
  <description>One version for all of Larder's artifacts.</description>

  <licenses>
    <license>
      <name>Apache-2.0</name>
      <url>https://www.apache.org/licenses/LICENSE-2.0.txt</url>
    </license>
  </licenses>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-offheap</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-disk</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-guava</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-guice</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-hibernate</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-jackson</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-micrometer</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-redis</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.larder</groupId>
        <artifactId>larder-spring-boot-starter</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <!-- "mvn spotless:apply" needs every module to know the prefix. -->
        <plugin>
          <groupId>com.diffplug.spotless</groupId>
          <artifactId>spotless-maven-plugin</artifactId>
          <version>3.11.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
