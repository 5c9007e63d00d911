import java.io.*;
import java.nio.file.*;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.*;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * The name service "lake", with Kerberos and HTTPS only. Its first name node is an observer, whose view is stale, and its
 * second is active. It needs -Dkeytab and -Djava.security.krb5.conf, and writes the files that a client needs to conf/.
 */
public class SecureHdfs {
  public static void main(String[] args) throws Exception {
    int port = Integer.parseInt(args[0]);
    String keytab = System.getProperty("keytab");
    Configuration conf = new HdfsConfiguration();
    conf.set("hadoop.security.authentication", "kerberos");
    conf.set("hadoop.http.authentication.type", "kerberos");
    conf.set("hadoop.http.filter.initializers", "org.apache.hadoop.hdfs.web.AuthFilterInitializer");
    for (String role : new String[] {"dfs.namenode", "dfs.datanode"}) {
      conf.set(role + ".kerberos.principal", "hdfs/localhost@EXAMPLE.COM");
      conf.set(role + ".keytab.file", keytab);
    }
    for (String web : new String[] {"dfs.web.authentication", "hadoop.http.authentication"}) {
      conf.set(web + ".kerberos.principal", "HTTP/localhost@EXAMPLE.COM");
      conf.set(web + ".kerberos.keytab", keytab);
    }
    conf.setBoolean("dfs.block.access.token.enable", true);
    conf.set("dfs.data.transfer.protection", "authentication");
    conf.set("dfs.http.policy", "HTTPS_ONLY");
    conf.set("dfs.datanode.https.address", "127.0.0.1:0");
    conf.setInt("dfs.ha.tail-edits.period", 3600);
    conf.setInt("dfs.ha.log-roll.period", -1);
    conf.set("dfs.client.failover.proxy.provider.lake",
        "org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider");
    MiniDFSNNTopology.NSConf service = new MiniDFSNNTopology.NSConf("lake");
    Configuration site = new Configuration(false);
    for (int node = 0; node < 2; node++) {
      service.addNN(new MiniDFSNNTopology.NNConf("nn" + node).setIpcPort(port + node));
      site.set("dfs.namenode.rpc-address.lake.nn" + node, "localhost:" + (port + node));
      site.set("dfs.namenode.https-address.lake.nn" + node, "localhost:" + (port + 2 + node));
      conf.set("dfs.namenode.https-address.lake.nn" + node, "localhost:" + (port + 2 + node));
    }
    makeCertificate();
    UserGroupInformation.setConfiguration(conf);
    MiniDFSCluster cluster = new MiniDFSCluster.Builder(conf, new File("data").getAbsoluteFile())
        .nnTopology(new MiniDFSNNTopology().addNameservice(service)).numDataNodes(1).build();
    cluster.waitActive();
    cluster.transitionToActive(1);
    cluster.transitionToObserver(0);
    cluster.getNameNodeRpc(1).setPermission("/", new FsPermission((short) 01777));
    site.set("dfs.nameservices", "lake");
    site.set("dfs.ha.namenodes.lake", "nn0,nn1");
    site.set("dfs.http.policy", "HTTPS_ONLY");
    write(site, "conf/hdfs-site.xml");
    Configuration core = new Configuration(false);
    core.set("fs.defaultFS", "hdfs://lake");
    write(core, "conf/core-site.xml");
    System.out.println("READY");
    Thread.currentThread().join();
  }

  /** Hadoop finds ssl-server.xml on the class path, which has this folder. */
  private static void makeCertificate() throws Exception {
    Files.deleteIfExists(Path.of("server.p12"));
    new ProcessBuilder(System.getProperty("java.home") + "/bin/keytool", "-genkeypair", "-keyalg", "EC", "-dname",
        "CN=localhost", "-keystore", "server.p12", "-storepass", "secret").inheritIO().start().waitFor();
    Configuration ssl = new Configuration(false);
    ssl.set("ssl.server.keystore.location", new File("server.p12").getAbsolutePath());
    ssl.set("ssl.server.keystore.password", "secret");
    ssl.set("ssl.server.keystore.keypassword", "secret");
    write(ssl, "ssl-server.xml");
  }

  private static void write(Configuration conf, String name) throws IOException {
    Files.createDirectories(Path.of(name).toAbsolutePath().getParent());
    try (OutputStream out = new FileOutputStream(name)) {
      conf.writeXml(out);
    }
  }
}
