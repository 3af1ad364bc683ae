<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder>
      <pattern>%level %logger: %message%n</pattern>
    </encoder>
  </appender>

  <!-- The tests provoke these on purpose. A failure to start still reaches them as an exception. -->
  <logger name="org.springframework.boot.SpringApplication" level="off"/>
  <logger name="org.springframework.context.annotation" level="error"/>
  <logger name="dev.larder" level="warn" additivity="false"/>

  <root level="warn">
    <appender-ref ref="console"/>
  </root>
</configuration>
