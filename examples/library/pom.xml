<?xml version="1.0" encoding="UTF-8"?>
<!-- A project of its own, which uses Facet as any other would. Run `mvn install` in Facet's checkout first. -->
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>facet-example</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.facet</groupId>
      <artifactId>solver-core</artifactId>
      <version>0.3.0</version>
    </dependency>
    <!-- These two only for talking to a server. -->
    <dependency>
      <groupId>dev.facet</groupId>
      <artifactId>proto</artifactId>
      <version>0.3.0</version>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-okhttp</artifactId>
      <version>1.79.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
        <configuration>
          <executable>java</executable>
          <!-- Without the module, Facet uses its slower scalar kernels. -->
          <commandlineArgs>--add-modules jdk.incubator.vector -classpath %classpath example.Example</commandlineArgs>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
