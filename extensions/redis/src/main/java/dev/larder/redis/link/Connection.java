package dev.larder.redis.link;

import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.output.NestedMultiOutput;
import io.lettuce.core.protocol.AsyncCommand;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** One connection. It never reconnects, and never sends anything twice. */
@SuppressWarnings("FutureReturnValueIgnored") // nothing depends on the end of a close
final class Connection implements AutoCloseable {
  private final StatefulRedisConnection<byte[], byte[]> redis;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile long lastHeard = System.nanoTime();

  Connection(StatefulRedisConnection<byte[], byte[]> redis) {
    this.redis = redis;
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
  List<? extends CompletableFuture<List<Object>>> send(List<Command> commands) {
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
    return sent;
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
    }
  }
}
