<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>larder-tck-runner</artifactId>
  <name>Larder TCK runner</name>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <!-- A heap so small that the tier has to answer, but for the two tests that store by reference. -->
    <tck.heap>-Dlarder.*.maximum-size=1 -Dlarder.*ByReferenceTest*.maximum-size=9 -Dlarder.sampleCache*.maximum-size=9</tck.heap>
  </properties>

  <!-- The TCK demands that Larder is the only provider on this class path. -->
  <dependencies>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-guice</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-disk</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-redis</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder-test-redis</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.platform</groupId>
      <artifactId>junit-platform-launcher</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-tests</artifactId>
      <version>${jcache.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>javax.cache</groupId>
      <artifactId>cache-tests</artifactId>
      <version>${jcache.version}</version>
      <classifier>tests</classifier>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>junit</groupId>
      <artifactId>junit</artifactId>
      <version>4.13.2</version>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>org.hamcrest</groupId>
          <artifactId>hamcrest-core</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.hamcrest</groupId>
      <artifactId>hamcrest</artifactId>
      <version>3.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.vintage</groupId>
      <artifactId>junit-vintage-engine</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <dependenciesToScan>
            <dependency>javax.cache:cache-tests</dependency>
          </dependenciesToScan>
          <includes>
            <include>**/*Test</include>
            <include>**/*Test1</include>
          </includes>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
          <systemPropertyVariables>
            <java.net.preferIPv4Stack>true</java.net.preferIPv4Stack>
            <org.jsr107.tck.support.server.address>127.0.0.1</org.jsr107.tck.support.server.address>
            <javax.cache.CacheManager>dev.larder.internal.jcache.Manager</javax.cache.CacheManager>
            <javax.cache.Cache>dev.larder.jcache.LarderCache</javax.cache.Cache>
            <javax.cache.Cache.Entry>dev.larder.internal.jcache.CacheEntry</javax.cache.Cache.Entry>
          </systemPropertyVariables>
        </configuration>
        <!-- Three times more, with a tier behind every cache that stores by value. -->
        <executions>
          <execution>
            <id>disk</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>disk</reportNameSuffix>
              <systemPropertyVariables>
                <tck.tier>disk</tck.tier>
              </systemPropertyVariables>
              <argLine>"-Dlarder.*.disk-directory=${project.build.directory}/disk" ${tck.heap}</argLine>
            </configuration>
          </execution>
          <execution>
            <id>redis</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>redis</reportNameSuffix>
              <systemPropertyVariables>
                <tck.tier>redis</tck.tier>
              </systemPropertyVariables>
              <argLine>-Dlarder.*.allowed-classes=* ${tck.heap}</argLine>
            </configuration>
          </execution>
          <execution>
            <id>cluster</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <reportNameSuffix>cluster</reportNameSuffix>
              <systemPropertyVariables>
                <tck.tier>cluster</tck.tier>
              </systemPropertyVariables>
              <argLine>-Dlarder.*.allowed-classes=* ${tck.heap}</argLine>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
