<project><modelVersion>4.0.0</modelVersion>
<groupId>test</groupId><artifactId>spark3</artifactId><version>1</version><packaging>pom</packaging>
<dependencies>
  <dependency><groupId>org.apache.spark</groupId><artifactId>spark-sql_2.12</artifactId><version>3.5.7</version>
    <exclusions><exclusion><groupId>org.rocksdb</groupId><artifactId>*</artifactId></exclusion></exclusions></dependency>
  <dependency><groupId>org.apache.spark</groupId><artifactId>spark-connect_2.12</artifactId><version>3.5.7</version>
    <exclusions><exclusion><groupId>*</groupId><artifactId>*</artifactId></exclusion></exclusions></dependency>
</dependencies></project>
