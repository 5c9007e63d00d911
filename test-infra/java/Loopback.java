import java.lang.reflect.Field;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;

/** Runs main class args[0] with the JVM's wildcard address changed to 127.0.0.1 (Java 17).
 *  Needs -Djava.net.preferIPv4Stack=true --add-opens java.base/java.net=ALL-UNNAMED. */
public class Loopback {
  public static void main(String[] args) throws Exception {
    Field implField = InetAddress.class.getDeclaredField("impl");
    implField.setAccessible(true);
    Object impl = implField.get(null);
    Field any = impl.getClass().getDeclaredField("anyLocalAddress");
    any.setAccessible(true);
    any.set(impl, InetAddress.getByName("127.0.0.1"));
    if (!new InetSocketAddress(0).getAddress().isLoopbackAddress()) throw new IllegalStateException("still wildcard");
    Class.forName(args[0]).getMethod("main", String[].class).invoke(null, (Object) Arrays.copyOfRange(args, 1, args.length));
  }
}
