package dev.sluice.system.release;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** A Sluice in a class loader of its own, on which a program compiled for the release runs. */
enum Version {
  /** The released jar. */
  RELEASED,
  /** Today's code. */
  TODAY,
  /** Today's core and worker, with styles that were compiled against the released spi. */
  RELEASED_STYLES;

  private static final Map<Version, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  Application open(String url, String style) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    ClassLoader loader = LOADERS.computeIfAbsent(this, Version::newLoader);
    try {
      // Sluice finds its styles through the thread's class loader.
      thread.setContextClassLoader(loader);
      return (Application)
          loader
              .loadClass(SluiceApplication.class.getName())
              .getConstructor(String.class, String.class)
              .newInstance(url, style);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(this + " can't open a queue of the style " + style, e);
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  private ClassLoader newLoader() {
    List<Path> path = new ArrayList<>(List.of(Release.get().application()));
    if (this == RELEASED_STYLES) {
      path.addAll(Release.get().styles());
    }
    path.addAll(this == RELEASED ? List.of(Release.get().jar()) : todaysClassPath());
    return new URLClassLoader(
        name(), path.stream().map(Version::url).toArray(URL[]::new), new SharedTypes());
  }

  private static List<Path> todaysClassPath() {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(System.getProperty("java.class.path"))
        .map(Path::of)
        .toList();
  }

  private static URL url(Path path) {
    try {
      return path.toUri().toURL();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** All that a version shares with the test: the JDK, and {@link Application} with its types. */
  private static final class SharedTypes extends ClassLoader {
    SharedTypes() {
      super(getPlatformClassLoader());
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      if (!name.startsWith(Application.class.getName())) {
        throw new ClassNotFoundException(name);
      }
      return Application.class.getClassLoader().loadClass(name);
    }
  }
}
