<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.facet</groupId>
    <artifactId>facet-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>deploy</artifactId>
  <name>Facet archive</name>
  <description>The archive that users unpack: launchers, the command line and the server.</description>

  <packaging>pom</packaging>

  <properties>
    <folder>facet-${project.version}</folder>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.facet</groupId>
      <artifactId>solver-grpc</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.facet</groupId>
      <artifactId>solver-cli</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <java jar="../solver-cli/target/facet-cli.jar" fork="true" failonerror="true"
                      output="${project.build.directory}/facet.bash" logError="true">
                  <arg value="completion"/>
                </java>
                <tar destfile="${project.build.directory}/facet-${project.version}.tar.gz" compression="gzip" longfile="posix">
                  <tarfileset dir="bin" prefix="${folder}/bin" includes="facet" filemode="755"/>
                  <tarfileset dir="bin" prefix="${folder}/bin" excludes="facet"/>
                  <tarfileset dir="${project.build.directory}" prefix="${folder}/completion" includes="facet.bash"/>
                  <tarfileset dir="../solver-cli/target" prefix="${folder}/lib/cli" includes="facet-cli.jar lib/*"/>
                  <tarfileset dir="../solver-grpc/target/quarkus-app" prefix="${folder}/lib/server"/>
                  <tarfileset dir=".." prefix="${folder}" includes="README.md LICENSE docs/** examples/* deploy/facet.service" excludes="examples/clients examples/library"/>
                </tar>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
