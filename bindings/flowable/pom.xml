<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>wsp</groupId>
    <artifactId>wsp-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>wsp-flowable</artifactId>
  <description>Puts the user tasks of a Flowable engine under the wsp reference monitor</description>

  <properties>
    <wsp.module>wsp.flowable</wsp.module>
    <!-- The tests are over before the optimising compiler would pay. -->
    <wsp.jvm>-Xmx512m -XX:TieredStopAtLevel=1</wsp.jvm>
  </properties>

  <dependencies>
    <dependency>
      <groupId>wsp</groupId>
      <artifactId>wsp</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.flowable</groupId>
      <artifactId>flowable-engine</artifactId>
      <version>7.2.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.h2database</groupId>
      <artifactId>h2</artifactId>
      <version>2.3.232</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-jdk14</artifactId>
      <version>2.0.17</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${wsp.output}/flowable</directory>
    <resources>
      <resource>
        <directory>${project.basedir}/../..</directory>
        <includes><include>LICENSE-*</include></includes>
        <targetPath>META-INF</targetPath>
      </resource>
    </resources>
    <finalName>wsp-flowable</finalName>
  </build>
</project>
