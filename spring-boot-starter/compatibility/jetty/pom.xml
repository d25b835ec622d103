<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.sluice</groupId>
    <artifactId>boot-compatibility</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>boot-compatibility-jetty</artifactId>
  <packaging>pom</packaging>
  <description>Runs the example's dashboard tests on Jetty, in the oldest and the newest Spring Boot.</description>

  <modules>
    <module>3.5</module>
    <module>4.2</module>
  </modules>

  <properties>
    <example>${project.basedir}/../../../../examples/spring-boot/src</example>
    <more.tests>${project.basedir}/none</more.tests>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-web</artifactId>
      <exclusions>
        <exclusion>
          <groupId>org.springframework.boot</groupId>
          <artifactId>spring-boot-starter-tomcat</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-jetty</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <includes>
            <include>**/Dashboard*Test.java</include>
            <include>**/OtherSecurityRulesTest.java</include>
          </includes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
