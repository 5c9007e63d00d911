import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** One name node and one data node. Ports: PORT name node RPC, +1 WebHDFS, +2 data node HTTP, +3 data, +4 IPC, +5 inner Jetty. */
public class MiniHdfs {
  public static void main(String[] args) throws Exception {
    int port = Integer.parseInt(args[0]);
    Configuration conf = new HdfsConfiguration();
    conf.set("dfs.datanode.http.address", "127.0.0.1:" + (port + 2));
    conf.set("dfs.datanode.address", "127.0.0.1:" + (port + 3));
    conf.set("dfs.datanode.ipc.address", "127.0.0.1:" + (port + 4));
    conf.setInt("dfs.datanode.http.internal-proxy.port", port + 5);
    conf.setBoolean("dfs.permissions.enabled", false);
    new MiniDFSCluster.Builder(conf, new File("data").getAbsoluteFile())
        .nameNodePort(port).nameNodeHttpPort(port + 1)
        .checkDataNodeAddrConfig(true).numDataNodes(1).build().waitActive();
    System.out.println("READY");
    Thread.currentThread().join();
  }
}
