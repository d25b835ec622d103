package dev.sluice.benchmarks.contender;

import dev.sluice.benchmarks.measure.Bench;
import dev.sluice.benchmarks.measure.Contender;
import dev.sluice.benchmarks.measure.DelayProxy;
import dev.sluice.benchmarks.measure.Outage;
import dev.sluice.benchmarks.measure.Paced;
import dev.sluice.benchmarks.measure.Stepwise;
import dev.sluice.benchmarks.measure.Workload;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A version of Sluice, in a class loader of its own with the libraries that it was built with.
 *
 * <p>Each loader also gets its own copy of the classes that drive Sluice. So the same code drives
 * both versions, and the JIT compiler learns nothing about one from the other. Those classes can
 * use only the API that the release has.
 */
public final class Version {
  /** The run script writes the path of the released jar here. */
  private static final Path RELEASED_JAR_NOTE = Path.of("benchmarks", "target", "released-jar");

  private final String name;
  private final ClassLoader loader;

  Version(String name, List<String> classPath) throws IOException {
    this.name = name;
    List<URL> urls = new ArrayList<>();
    for (String entry : classPath) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    loader = new URLClassLoader(name, urls.toArray(URL[]::new), new SharedClasses());
  }

  /** The code of this checkout. */
  public static Version today() throws IOException {
    String classPath = System.getProperty("java.class.path");
    return new Version("Sluice reliable", List.of(classPath.split(File.pathSeparator, -1)));
  }

  /** The jar of the last release. */
  public static Version released() throws IOException {
    String jar = Files.readString(RELEASED_JAR_NOTE).strip();
    return new Version("Released jar", List.of(jar, "benchmarks/target/classes"));
  }

  public String name() {
    return name;
  }

  /** One reliable queue. */
  public Paced queue(Bench bench) throws ReflectiveOperationException {
    return (Paced) create(Sluice.class, name, bench);
  }

  /** The same, for calls that carry one job each. */
  public Stepwise stepwise(Bench bench) throws ReflectiveOperationException {
    return (Stepwise) create(Sluice.class, name, bench);
  }

  /** One worker on several reliable queues, behind the proxy. */
  public Contender queues(Bench bench, DelayProxy proxy, Workload workload)
      throws ReflectiveOperationException {
    return (Contender) create(SluiceQueues.class, name, bench, proxy, workload);
  }

  /** One worker on a Cluster. */
  public Outage onCluster(Outage.Layout layout) throws ReflectiveOperationException {
    return (Outage) create(SluiceOnCluster.class, layout);
  }

  private Object create(Class<?> driver, Object... arguments) throws ReflectiveOperationException {
    Class<?>[] types = Stream.of(arguments).map(Object::getClass).toArray(Class<?>[]::new);
    return loader.loadClass(driver.getName()).getConstructor(types).newInstance(arguments);
  }

  /** Lets through the JDK, and the classes that a driver and a scenario pass to each other. */
  private static final class SharedClasses extends ClassLoader {
    private static final List<String> PACKAGES =
        List.of("dev.sluice.benchmarks.measure.", "org.HdrHistogram.", "org.slf4j.");

    SharedClasses() {
      super(ClassLoader.getPlatformClassLoader());
    }

    @Override
    protected Class<?> findClass(String className) throws ClassNotFoundException {
      if (PACKAGES.stream().noneMatch(className::startsWith)) {
        throw new ClassNotFoundException(className);
      }
      return Version.class.getClassLoader().loadClass(className);
    }
  }
}
