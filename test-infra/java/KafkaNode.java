import java.io.File;
import kafka.tools.StorageTool;

/** Formats the folder on its first start, and runs the broker in the same JVM. Its arguments are SCRAM credentials. */
public class KafkaNode {
  public static void main(String[] users) {
    if (!new File("logs/meta.properties").exists()) {
      String format = "format --cluster-id " + org.apache.kafka.common.Uuid.randomUuid() + " --config server.properties";
      StorageTool.execute((format + " --add-scram " + String.join(" --add-scram ", users)).split(" "), System.out);
    }
    kafka.Kafka.main(new String[] {"server.properties"});
  }
}
