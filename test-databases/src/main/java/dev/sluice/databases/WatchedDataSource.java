package dev.sluice.databases;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Lets a test count, hold up or fail the prepared statements that go to a real database. */
public final class WatchedDataSource {
  /** Called on the thread that runs a statement. */
  public interface Watcher {
    default void before(String sql) throws SQLException {}

    default void after(String sql) throws SQLException {}
  }

  private interface Handler {
    @Nullable Object handle(Method method, Object[] arguments) throws Throwable;
  }

  private WatchedDataSource() {}

  public static DataSource of(DataSource real, Watcher watcher) {
    return proxy(
        DataSource.class,
        (method, arguments) -> {
          Object result = call(real, method, arguments);
          return result instanceof Connection connection ? watched(connection, watcher) : result;
        });
  }

  private static Connection watched(Connection real, Watcher watcher) {
    return proxy(
        Connection.class,
        (method, arguments) -> {
          Object result = call(real, method, arguments);
          return result instanceof PreparedStatement statement
              ? watched(statement, (String) arguments[0], watcher)
              : result;
        });
  }

  private static PreparedStatement watched(PreparedStatement real, String sql, Watcher watcher) {
    return proxy(
        PreparedStatement.class,
        (method, arguments) -> {
          if (!method.getName().startsWith("execute")) {
            return call(real, method, arguments);
          }
          watcher.before(sql);
          Object result = call(real, method, arguments);
          watcher.after(sql);
          return result;
        });
  }

  private static <T> T proxy(Class<T> type, Handler handler) {
    return type.cast(
        Proxy.newProxyInstance(
            WatchedDataSource.class.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> handler.handle(method, arguments)));
  }

  private static @Nullable Object call(Object real, Method method, Object[] arguments)
      throws Throwable {
    try {
      return method.invoke(real, arguments);
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }
}
