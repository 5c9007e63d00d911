import java.io.File;
import java.nio.file.*;
import java.util.Properties;
import org.apache.hadoop.minikdc.MiniKdc;

public class Kdc {
  public static void main(String[] args) throws Exception {
    Properties conf = MiniKdc.createConf();
    conf.setProperty(MiniKdc.KDC_BIND_ADDRESS, "127.0.0.1");
    conf.setProperty(MiniKdc.KDC_PORT, args[0]);
    new File("db").mkdirs();
    MiniKdc kdc = new MiniKdc(conf, new File("db"));
    kdc.start();
    kdc.createPrincipal(new File("test.keytab"), "hive/localhost", "hdfs/localhost", "HTTP/localhost", "alice");
    kdc.createPrincipal(new File("bob.keytab"), "bob");
    Files.copy(kdc.getKrb5conf().toPath(), Path.of("krb5.conf"), StandardCopyOption.REPLACE_EXISTING);
    System.out.println("READY");
    Thread.currentThread().join();
  }
}
