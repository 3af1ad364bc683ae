package dev.larder.testredis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends one command over a connection of its own, in version 2 of the protocol. */
final class Resp {
  private static final int TIMEOUT_MILLIS = 30_000;

  private Resp() {}

  /** Returns text, which for an error begins with a minus; or a list of replies. */
  static Object call(int port, @Nullable String password, Object... words) {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(TIMEOUT_MILLIS);
      var in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
      if (password != null) {
        write(socket, "AUTH", password);
        read(in);
      }
      write(socket, words);
      return read(in);
    } catch (IOException e) {
      return "-" + e;
    }
  }

  private static void write(Socket socket, Object... words) throws IOException {
    StringBuilder request = new StringBuilder("*" + words.length + "\r\n");
    for (Object word : words) {
      request.append("$%d\r\n%s\r\n".formatted(word.toString().getBytes(UTF_8).length, word));
    }
    socket.getOutputStream().write(request.toString().getBytes(UTF_8));
  }

  private static Object read(DataInputStream in) throws IOException {
    byte kind = in.readByte();
    var bytes = new ByteArrayOutputStream();
    for (byte next; (next = in.readByte()) != '\n'; ) {
      bytes.write(next);
    }
    String line = bytes.toString(UTF_8).strip();
    if (kind != '$' && kind != '*') {
      return kind == '-' ? "-" + line : line;
    }
    int count = Integer.parseInt(line);
    if (count < 0) {
      return "";
    } else if (kind == '$') {
      return new String(in.readNBytes(count + 2), 0, count, UTF_8);
    }
    List<Object> elements = new ArrayList<>();
    while (elements.size() < count) {
      elements.add(read(in));
    }
    return elements;
  }
}
