package dev.larder.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;

/** A program in a JVM of its own, on the tests' class path, that a test reads from and kills. */
public final class Peer implements AutoCloseable {
  private final Process process;
  private final Path errors;
  private final BufferedReader output;

  public Peer(Path temporary, Class<?> main, String... arguments) throws IOException {
    this(List.of(), temporary, main, arguments);
  }

  /** Runs the JVM through another command, such as a shell that sets a limit. */
  public Peer(List<String> wrapper, Path temporary, Class<?> main, String... arguments)
      throws IOException {
    List<String> command = new ArrayList<>(wrapper);
    Collections.addAll(
        command,
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx64m",
        "-XX:+UseSerialGC",
        "-XX:TieredStopAtLevel=1",
        "-Djava.io.tmpdir=" + temporary,
        "-cp",
        System.getProperty("java.class.path"),
        main.getName());
    Collections.addAll(command, arguments);
    errors = temporary.resolve("errors-" + UUID.randomUUID());
    process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
    output = process.inputReader(UTF_8);
  }

  /** Returns the next line that it prints, or null if it has ended. */
  public String readLine() throws IOException {
    return output.readLine();
  }

  /** Returns what it has logged. */
  public String errors() throws IOException {
    return Files.readString(errors);
  }

  public void tell(String line) throws IOException {
    process.getOutputStream().write((line + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  /** As {@code kill -9}. What it has printed can still be read. */
  public void kill() {
    process.toHandle().destroyForcibly();
    process.onExit().join();
  }

  @Override
  public void close() {
    kill();
  }
}
