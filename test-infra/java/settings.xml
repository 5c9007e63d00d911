<!-- Never contact the extra repositories that Hive's and Hadoop's poms name. -->
<settings><mirrors><mirror>
  <id>only-central</id><mirrorOf>*,!central</mirrorOf><url>file:///nonexistent</url><blocked>true</blocked>
</mirror></mirrors></settings>
