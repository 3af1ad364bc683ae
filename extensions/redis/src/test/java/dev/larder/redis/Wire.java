package dev.larder.redis;

import dev.larder.testing.Task;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ServerSocketFactory;

/** A loopback proxy in front of a test's server, which the test can stall and cut. */
final class Wire implements AutoCloseable {
  private final ServerSocket listener;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final int serverPort;
  private volatile CountDownLatch requests = new CountDownLatch(0);
  private volatile CountDownLatch replies = new CountDownLatch(0);

  /** How many pieces have come from clients. */
  final AtomicInteger pieces = new AtomicInteger();

  Wire(int serverPort) throws IOException {
    this(serverPort, ServerSocketFactory.getDefault());
  }

  Wire(int serverPort, ServerSocketFactory front) throws IOException {
    listener = front.createServerSocket(0, 50, InetAddress.getLoopbackAddress());
    this.serverPort = serverPort;
    Task.call(this::accept);
  }

  String uri() {
    return "redis://127.0.0.1:" + listener.getLocalPort();
  }

  private Object accept() throws IOException {
    while (true) {
      Socket client = listener.accept();
      Socket server = new Socket(InetAddress.getLoopbackAddress(), serverPort);
      client.setTcpNoDelay(true);
      server.setTcpNoDelay(true);
      Collections.addAll(sockets, client, server);
      Task.call(() -> carry(client, server, true));
      Task.call(() -> carry(server, client, false));
    }
  }

  private Object carry(Socket from, Socket to, boolean request) throws Exception {
    byte[] buffer = new byte[1 << 16];
    try (from;
        to) {
      for (int length; (length = from.getInputStream().read(buffer)) >= 0; ) {
        pieces.addAndGet(request ? 1 : 0);
        (request ? requests : replies).await();
        to.getOutputStream().write(buffer, 0, length);
      }
    }
    return null;
  }

  /** Holds everything back, and closes nothing. */
  void stall() {
    requests = new CountDownLatch(1);
    holdReplies();
  }

  void holdReplies() {
    replies = new CountDownLatch(1);
  }

  void resume() {
    requests.countDown();
    replies.countDown();
  }

  void cut() throws IOException {
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
    resume();
  }
}
