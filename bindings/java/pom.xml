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

  <artifactId>wsp</artifactId>
  <description>A solver and reference monitor for the Workflow Satisfiability Problem</description>

  <properties>
    <wsp.module>wsp</wsp.module>
    <!-- A small heap makes the tests' forced collections quick. -->
    <wsp.jvm>-Xmx128m</wsp.jvm>
    <!-- The plug-in needs this module built, but not tested again. -->
    <wsp.onlyFlowable>false</wsp.onlyFlowable>
    <skipTests>${wsp.onlyFlowable}</skipTests>
    <!-- JNA's name for the platform. -->
    <wsp.platform>linux-${os.arch}</wsp.platform>
  </properties>

  <profiles>
    <profile>
      <id>x86-64</id>
      <activation><os><arch>amd64</arch></os></activation>
      <properties><wsp.platform>linux-x86-64</wsp.platform></properties>
    </profile>
  </profiles>

  <dependencies>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.19.1</version>
    </dependency>
  </dependencies>

  <build>
    <directory>${wsp.output}</directory>
    <resources>
      <resource>
        <!-- `make jar` puts the library here. Run it once before using Maven directly. -->
        <directory>${wsp.output}/native</directory>
        <targetPath>${wsp.platform}</targetPath>
      </resource>
      <resource>
        <directory>${project.basedir}/../..</directory>
        <includes><include>LICENSE-*</include></includes>
        <targetPath>META-INF</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.1</version>
        <executions>
          <execution>
            <phase>generate-sources</phase>
            <goals><goal>exec</goal></goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>${project.basedir}/src/build/GenerateAbi.java</argument>
                <argument>${wsp.header}</argument>
                <argument>${wsp.output}/abi/wsp/Abi.java</argument>
              </arguments>
              <sourceRoot>${wsp.output}/abi</sourceRoot>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <!-- Puts JNA's jar beside ours, for programs that are built without Maven. -->
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.8.1</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals><goal>copy-dependencies</goal></goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <stripVersion>true</stripVersion>
              <outputDirectory>${wsp.output}</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
    <finalName>wsp</finalName>
  </build>
</project>
