<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.longshot</groupId>
    <artifactId>longshot</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>sampling</artifactId>
  <description>Estimators: Monte Carlo and genealogical splitting.</description>

  <dependencies>
    <dependency>
      <groupId>dev.longshot</groupId>
      <artifactId>dynamics</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
      <version>1.3</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
    </dependency>
  </dependencies>
</project>
