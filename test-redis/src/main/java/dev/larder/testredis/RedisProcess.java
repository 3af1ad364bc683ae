package dev.larder.testredis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.embedded.core.ExecutableProvider;

/** A Redis server on a free loopback port, which keeps no data over a restart. */
public final class RedisProcess implements AutoCloseable {
  private static final Path EXECUTABLE = findExecutable();

  /** A cluster's bus is this far above the port. */
  private static final int BUS = 10_000;

  private final int port;
  private final Path folder = newFolder();
  private final List<String> command = new ArrayList<>();
  private final Thread reaper = new Thread(this::discard);
  private final @Nullable String password;
  private volatile @Nullable Process process;

  /** Starts a server. Its options are as on the command line; a file of options comes first. */
  public RedisProcess(String... options) {
    this(freePort(), List.of(), options);
  }

  private RedisProcess(int port, List<String> lines, String... options) {
    this.port = port;
    command.add(EXECUTABLE.toString());
    if (!lines.isEmpty()) {
      try {
        command.add(Files.write(folder.resolve("redis.conf"), lines).toString());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    Collections.addAll(command, options);
    Collections.addAll(command, "--port", "" + port, "--bind", "127.0.0.1");
    if (!command.contains("--sentinel")) {
      Collections.addAll(command, "--save", "");
    }
    int given = command.indexOf("--requirepass");
    password = given < 0 ? null : command.get(given + 1);
    Runtime.getRuntime().addShutdownHook(reaper);
    start();
  }

  /** Starts a sentinel with these lines in its file. */
  public static RedisProcess sentinel(String... lines) {
    return new RedisProcess(freePort(), List.of(lines), "--sentinel");
  }

  /** Both of its ports lie below those that the system hands out. */
  static RedisProcess clusterNode() {
    int port =
        new Random()
            .ints(100, 11_000, 21_000)
            .filter(each -> isFree(each) && isFree(each + BUS))
            .findFirst()
            .orElseThrow();
    return new RedisProcess(
        port,
        List.of(
            "cluster-enabled yes",
            "cluster-node-timeout 2000",
            "cluster-replica-validity-factor 0",
            "repl-diskless-sync-delay 0"));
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

  private static Path newFolder() {
    try {
      return Files.createTempDirectory("larder-redis");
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

  private static boolean isFree(int port) {
    try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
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
      // A replica saves what it is sent.
      Files.deleteIfExists(folder.resolve("dump.rdb"));
      Process started =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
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

  /** Runs a command, and returns its reply as text. That of any failure begins with a minus. */
  public String call(Object... words) {
    return Resp.call(port, password, words).toString();
  }

  /** Runs a command whose reply is an array. */
  public List<String> list(Object... words) {
    return ((List<?>) Resp.call(port, password, words)).stream().map(Object::toString).toList();
  }

  /** Runs a command that must not fail. */
  public void require(Object... words) {
    String reply = call(words);
    if (reply.startsWith("-")) {
      throw new IllegalStateException(Arrays.toString(words) + ": " + reply);
    }
  }

  public void flushAll() {
    require("FLUSHALL");
  }

  /** Stops the process where it is, with its connections open; or lets it go on. */
  public void freeze(boolean frozen) {
    String signal =
        "kill -%s %d".formatted(frozen ? "STOP" : "CONT", requireNonNull(process).pid());
    try {
      new ProcessBuilder("sh", "-c", signal).start().onExit().join();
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

  private void discard() {
    kill();
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    } catch (IOException gone) {
      // It has been closed before.
    }
  }

  @Override
  public void close() {
    discard();
    Runtime.getRuntime().removeShutdownHook(reaper);
  }
}
