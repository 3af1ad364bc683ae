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
import java.util.concurrent.atomic.AtomicLong;

/** A loopback proxy in front of a test's server, which the test can stall and cut. */
final class Wire implements AutoCloseable {
  private final ServerSocket listener;
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private volatile int serverPort;
  private final AtomicLong longestRun = new AtomicLong();
  private volatile CountDownLatch requests = new CountDownLatch(0);
  private volatile CountDownLatch replies = new CountDownLatch(0);

  /** How many pieces have come from clients. */
  final AtomicInteger pieces = new AtomicInteger();

  Wire(int serverPort) throws IOException {
    this(serverPort, new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
  }

  Wire(int serverPort, ServerSocket front) {
    listener = front;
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
      AtomicLong sent = new AtomicLong();
      AtomicLong received = new AtomicLong();
      Task.call(() -> carry(client, server, true, sent, received));
      Task.call(() -> carry(server, client, false, received, sent));
    }
  }

  private Object carry(Socket from, Socket to, boolean request, AtomicLong run, AtomicLong otherRun)
      throws Exception {
    byte[] buffer = new byte[1 << 16];
    try (from;
        to) {
      for (int length; (length = from.getInputStream().read(buffer)) >= 0; ) {
        pieces.addAndGet(request ? 1 : 0);
        otherRun.set(0);
        longestRun.accumulateAndGet(run.addAndGet(length), Math::max);
        (request ? requests : replies).await();
        to.getOutputStream().write(buffer, 0, length);
      }
    }
    return null;
  }

  /** Returns the most bytes that have gone one way on a connection, with none the other way. */
  long longestRun() {
    return longestRun.get();
  }

  /** Leads new connections to another server, as a name that has been changed does. */
  void redirect(int port) {
    serverPort = port;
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
