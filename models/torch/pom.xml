<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.longshot</groupId>
    <artifactId>longshot</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>models-torch</artifactId>
  <description>PyTorch as a device for Longshot's networks. It is built only with -Ptorch or -Pcuda.</description>

  <properties>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <!-- PyTorch needs these, which go before Longshot's own on the class path. -->
    <javacpp.version>1.5.13</javacpp.version>
    <openblas.version>0.3.31-${javacpp.version}</openblas.version>
    <torch.version>2.10.0-${javacpp.version}</torch.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.longshot</groupId>
      <artifactId>models</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>pytorch</artifactId>
      <version>${torch.version}</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>pytorch</artifactId>
      <version>${torch.version}</version>
      <classifier>${native.platform}${torch.extension}</classifier>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <!-- The network on which devices are compared is that of the kernels' tests. -->
          <execution>
            <id>default-testCompile</id>
            <configuration>
              <compileSourceRoots>
                <root>${project.basedir}/src/test/java</root>
                <root>${project.basedir}/../src/test/java</root>
              </compileSourceRoots>
              <testIncludes>
                <include>**/TorchTest.java</include>
                <include>**/EveryLayer.java</include>
              </testIncludes>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <!-- The folder that the launcher adds to the class path.  -->
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeGroupIds>org.bytedeco</includeGroupIds>
              <outputDirectory>${torch.home}</outputDirectory>
            </configuration>
          </execution>
          <!-- Where those jars are in a repository, for "longshot add". -->
          <execution>
            <id>artifacts</id>
            <phase>package</phase>
            <goals>
              <goal>build-classpath</goal>
            </goals>
            <configuration>
              <includeGroupIds>org.bytedeco</includeGroupIds>
              <localRepoProperty>.</localRepoProperty>
              <outputFile>${project.build.directory}/artifacts.txt</outputFile>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <finalName>longshot-torch</finalName>
          <outputDirectory>${torch.home}</outputDirectory>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <environmentVariables>
            <LONGSHOT_BACKEND>pytorch</LONGSHOT_BACKEND>
          </environmentVariables>
          <systemPropertyVariables>
            <org.bytedeco.javacpp.maxPhysicalBytes>0</org.bytedeco.javacpp.maxPhysicalBytes>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The GPU build loads only where CUDA is, and the machine that builds the archive may have none. -->
    <profile>
      <id>cuda</id>
      <properties>
        <skipTests>true</skipTests>
      </properties>
    </profile>
  </profiles>
</project>
