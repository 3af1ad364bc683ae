<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.larder</groupId>
    <artifactId>larder-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>larder-stress</artifactId>
  <name>Larder stress tests</name>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <jcstress.version>0.16</jcstress.version>
    <!-- The short run; the profile "stress" makes it long. -->
    <lincheck.scenarios>2</lincheck.scenarios>
    <lincheck.runs>100</lincheck.runs>
    <test.timeout>5m</test.timeout>
    <jcstress.options>-iters 1 -time 400 -f 1 -fsm 1 -sc false -jvmArgs -Xmx256m</jcstress.options>
    <soak.seconds>3</soak.seconds>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.larder</groupId>
      <artifactId>larder</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <!-- For its invariant checker. -->
      <groupId>dev.larder</groupId>
      <artifactId>larder</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jetbrains.lincheck</groupId>
      <artifactId>lincheck</artifactId>
      <version>3.7</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jcstress</groupId>
      <artifactId>jcstress-core</artifactId>
      <version>${jcstress.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <annotationProcessorPaths combine.children="append">
            <path>
              <groupId>org.openjdk.jcstress</groupId>
              <artifactId>jcstress-core</artifactId>
              <version>${jcstress.version}</version>
            </path>
          </annotationProcessorPaths>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- Lincheck rewrites the classes of its JVM. -->
          <reuseForks>false</reuseForks>
          <argLine>-Xmx2g</argLine>
          <systemPropertyVariables>
            <junit.jupiter.execution.timeout.default>${test.timeout}</junit.jupiter.execution.timeout.default>
            <lincheck.scenarios>${lincheck.scenarios}</lincheck.scenarios>
            <lincheck.runs>${lincheck.runs}</lincheck.runs>
            <jcstress.options>${jcstress.options}</jcstress.options>
            <soak.seconds>${soak.seconds}</soak.seconds>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>stress</id>
      <properties>
        <lincheck.scenarios>12</lincheck.scenarios>
        <lincheck.runs>400</lincheck.runs>
        <test.timeout>1h</test.timeout>
        <jcstress.options>-iters 2 -time 400 -f 1 -fsm 1 -sc false -jvmArgs -Xmx256m</jcstress.options>
      </properties>
    </profile>
    <profile>
      <id>soak</id>
      <properties>
        <soak.seconds>600</soak.seconds>
        <test.timeout>1h</test.timeout>
      </properties>
    </profile>
  </profiles>
</project>
