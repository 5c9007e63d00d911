<project><modelVersion>4.0.0</modelVersion>
<groupId>test</groupId><artifactId>kdc</artifactId><version>1</version><packaging>pom</packaging>
<dependencies>
  <dependency><groupId>org.apache.hadoop</groupId><artifactId>hadoop-minikdc</artifactId><version>3.4.2</version></dependency>
</dependencies></project>
