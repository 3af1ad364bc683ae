package dev.larder.redis.link;

import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.NestedMultiOutput;
import io.lettuce.core.protocol.AsyncCommand;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** One connection. It never reconnects, and never sends anything twice. */
@SuppressWarnings("FutureReturnValueIgnored") // nothing depends on the end of a close
final class Connection implements AutoCloseable {
  /** The leases that are renewed or released at once. A server is through them in a moment. */
  private static final int MOST_POSTED = 4096;

  /** The asynchronous calls: a batch that the server works on, and one on its way. */
  final Window calls;

  private final Window renewals;
  private final Window releases;
  private final StatefulRedisConnection<byte[], byte[]> redis;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile long lastHeard = System.nanoTime();

  Connection(StatefulRedisConnection<byte[], byte[]> redis, Executor dispatcher) {
    this.redis = redis;
    calls = new Window(this, 2 * CacheLink.BATCH_CALLS, CacheLink.BATCH_BYTES / 16, dispatcher);
    renewals = new Window(this, MOST_POSTED, /* bytesPerReply= */ 0, dispatcher);
    releases = new Window(this, MOST_POSTED, /* bytesPerReply= */ 0, dispatcher);
  }

  Window windowOf(Post post) {
    return post == Post.RENEWAL ? renewals : releases;
  }

  /** Has whatever is queued for it look for another way. */
  void dismissQueued() {
    calls.lift();
    renewals.lift();
    releases.lift();
  }

  private final class Sent extends AsyncCommand<byte[], byte[], List<Object>> {
    Sent(Command command) {
      super(
          new io.lettuce.core.protocol.Command<>(
              command.type, new NestedMultiOutput<>(ByteArrayCodec.INSTANCE), command.arguments()));
    }

    @Override
    public void complete() {
      lastHeard = System.nanoTime();
      super.complete();
    }
  }

  CompletableFuture<List<Object>> send(Command command) {
    return send(List.of(command)).get(0);
  }

  /** Sends the commands in one piece, with nothing between them. A failure is in the replies. */
  List<CompletableFuture<List<Object>>> send(List<Command> commands) {
    if (commands.isEmpty()) {
      return List.of();
    }
    List<Sent> sent = new ArrayList<>(commands.size());
    commands.forEach(command -> sent.add(new Sent(command)));
    try {
      if (!redis.isOpen()) {
        throw new IllegalStateException("the connection was closed");
      }
      // Lettuce writes a batch command by command, and ASKING is only for the one after it.
      synchronized (this) {
        redis.dispatch(sent);
      }
    } catch (RuntimeException refusal) {
      sent.forEach(each -> each.completeExceptionally(refusal));
    }
    return Collections.unmodifiableList(sent);
  }

  long silence() {
    return System.nanoTime() - lastHeard;
  }

  /** Passes on each invalidation: its keys, or none after a flush. */
  void onInvalidation(Consumer<List<?>> listener) {
    redis.addListener(
        message -> {
          if (message.getType().equals("invalidate")) {
            List<Object> content = message.getContent(ByteArrayCodec.INSTANCE::decodeKey);
            listener.accept(
                content.size() > 1 && content.get(1) instanceof List<?> keys ? keys : List.of());
          }
        });
  }

  /** Runs an action, perhaps twice, if anyone but this side closes the connection. */
  void onLoss(Runnable action) {
    redis.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            if (!closed.get()) {
              action.run();
            }
          }
        });
    if (!redis.isOpen()) {
      action.run();
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      redis.closeAsync();
      dismissQueued();
    }
  }
}
