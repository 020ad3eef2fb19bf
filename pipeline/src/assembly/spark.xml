<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>spark</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <baseDirectory>longshot-${project.version}</baseDirectory>
  <componentDescriptors>
    <componentDescriptor>common.xml</componentDescriptor>
  </componentDescriptors>
  <fileSets>
    <fileSet>
      <directory>${spark.home}</directory>
      <outputDirectory>spark</outputDirectory>
      <excludes>
        <!-- Left by a worker that was started from here. -->
        <exclude>work/**</exclude>
      </excludes>
    </fileSet>
  </fileSets>
</assembly>
