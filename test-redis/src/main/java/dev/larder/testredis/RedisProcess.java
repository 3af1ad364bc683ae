package dev.larder.testredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.embedded.core.ExecutableProvider;

/** A Redis server on a free loopback port, which keeps nothing over a restart. */
public final class RedisProcess implements AutoCloseable {
  private static final Path EXECUTABLE = findExecutable();

  private final int port = freePort();
  private final List<String> command = new ArrayList<>();
  private final Thread reaper = new Thread(this::kill);
  private volatile @Nullable Process process;

  /** Starts a server. Its options are as on the command line; a file of options comes first. */
  public RedisProcess(String... options) {
    command.add(EXECUTABLE.toString());
    Collections.addAll(command, options);
    Collections.addAll(command, "--port", "" + port, "--bind", "127.0.0.1");
    if (!command.contains("--sentinel")) {
      Collections.addAll(
          command, "--save", "", "--dbfilename", "larder-" + UUID.randomUUID() + ".rdb");
    }
    Runtime.getRuntime().addShutdownHook(reaper);
    start();
  }

  /** Takes the one on the PATH, unless {@code -Dredis.embedded=true}. */
  private static Path findExecutable() {
    Optional<Path> installed =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
            .map(directory -> Path.of(directory, "redis-server"))
            .filter(Files::isExecutable)
            .findFirst();
    try {
      return installed.isPresent() && !Boolean.getBoolean("redis.embedded")
          ? installed.get()
          : ExecutableProvider.newJarResourceProvider().get().toPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static int freePort() {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int port() {
    return port;
  }

  public String uri() {
    return "redis://127.0.0.1:" + port;
  }

  /** Starts the server again after {@link #kill}, and returns once it is ready. */
  public void start() {
    try {
      Process started =
          new ProcessBuilder(command)
              .directory(new File(System.getProperty("java.io.tmpdir")))
              .redirectErrorStream(true)
              .start();
      process = started;
      BufferedReader output = started.inputReader(UTF_8);
      StringBuilder log = new StringBuilder();
      for (String line; (line = output.readLine()) != null; log.append(line).append('\n')) {
        if (line.contains("Ready to accept connections") || line.contains("+monitor")) {
          Thread drain = new Thread(() -> drain(output));
          drain.setDaemon(true);
          drain.start();
          return;
        }
      }
      throw new IOException("Redis did not start:\n" + log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void drain(BufferedReader output) {
    try (output) {
      output.transferTo(Writer.nullWriter());
    } catch (IOException killed) {
      // There is no more to read.
    }
  }

  public void flushAll() {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.getOutputStream().write("FLUSHALL\r\n".getBytes(UTF_8));
      if (socket.getInputStream().read() != '+') {
        throw new IOException("Redis refused FLUSHALL");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void kill() {
    Process running = process;
    if (running != null) {
      running.destroyForcibly().onExit().join();
    }
  }

  @Override
  public void close() {
    kill();
    Runtime.getRuntime().removeShutdownHook(reaper);
  }
}
