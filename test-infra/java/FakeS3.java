import java.io.File;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.*;
import org.apache.hadoop.fs.permission.FsPermission;

/** Lets the metastore accept s3:// locations: every path "is a directory", and nothing is ever touched. */
public class FakeS3 extends RawLocalFileSystem {
  private URI uri;
  @Override public void initialize(URI u, Configuration c) throws IOException { super.initialize(u, c); uri = u.resolve("/"); }
  @Override public URI getUri() { return uri == null ? URI.create("file:///") : uri; }
  @Override public File pathToFile(Path p) { throw new UnsupportedOperationException("FakeS3: " + p); }
  @Override public FileStatus getFileStatus(Path p) { return new FileStatus(0, true, 1, 0, 0, 0, new FsPermission((short) 0777), "", "", p); }
  @Override public FileStatus[] listStatus(Path p) { return new FileStatus[0]; }
  @Override public boolean exists(Path p) { return true; }
  @Override public boolean mkdirs(Path p) { return true; }
  @Override public boolean mkdirs(Path p, FsPermission m) { return true; }
  @Override public boolean delete(Path p, boolean recursive) { return true; }
}
