package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.api.async.RedisAsyncCommands;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionStage;

/**
 * The steps that have to be atomic. Each takes an entry's key and its lease's; a user's text is
 * only ever a key or an argument. A lease holds its owner's token, which begins with {@code w} for
 * a change, {@code l} for a load, or {@code x} for a change that a clear has overtaken.
 */
enum Script {
  /** Returns 0, and for a present entry its remaining milliseconds and record. */
  READ("local taken = 0\n" + Lua.RETURN_ENTRY),

  /**
   * Takes a token and its milliseconds. Returns as {@link #READ}, with 1 if the lease was taken. A
   * full server lets a script go on once it has deleted something, which is how a removal gets its
   * lease there. A node has one load of a key at a time, so a later one takes the lease from an
   * earlier one of its own.
   */
  ACQUIRE(
      """
      local held = redis.call('GET', KEYS[2])
      local kind = held and held:sub(1, 1)
      local taken = 0
      if not held or kind == 'x' or (kind == 'l' and ARGV[1]:sub(1, 1) == 'w')
          or (kind == 'l' and held:match('^.*/') == (ARGV[1]:match('^.*/') or '')) then
        if ARGV[1]:sub(1, 1) == 'w' then redis.call('DEL', KEYS[2]) end
        redis.call('SET', KEYS[2], ARGV[1], 'PX', ARGV[2])
        taken = 1
      end
      """
          + Lua.RETURN_ENTRY),

  /**
   * Takes a token or else the server time after which the caller has given up; milliseconds, where
   * 0 is for ever and -1 deletes; whether to keep the present deadline; and the record. Returns
   * {@link #REFUSED}, {@link #WRITTEN}, {@link #BUSY}, or 3 if a clear has overtaken it.
   */
  WRITE(
      """
      local held = redis.call('GET', KEYS[2])
      if ARGV[1] == '' then
        local time = redis.call('TIME')
        if time[1] * 1000 + time[2] / 1000 > tonumber(ARGV[2]) then return {0} end
        if held and held:sub(1, 1) == 'w' then return {2} end
      elseif held ~= ARGV[1] then
        return {held == 'x' .. ARGV[1] and 3 or 0}
      end
      local result = {}
      if ARGV[3] == '-1' then
        redis.call('DEL', KEYS[1])
      elseif ARGV[3] == '0' then
        result = redis.pcall('SET', KEYS[1], ARGV[5])
      elseif ARGV[4] == '1' and redis.call('PTTL', KEYS[1]) > 0 then
        result = redis.pcall('SET', KEYS[1], ARGV[5], 'KEEPTTL')
      else
        result = redis.pcall('SET', KEYS[1], ARGV[5], 'PX', ARGV[3])
      end
      if held then redis.call('DEL', KEYS[2]) end
      if result.err then
        redis.call('DEL', KEYS[1])
        return result
      end
      return {1}
      """),

  /** Takes a record's time of writing, and milliseconds as {@link #WRITE} does. */
  TOUCH(
      """
      if redis.call('GETRANGE', KEYS[1], 2, 9) ~= ARGV[1] then return {0} end
      if ARGV[2] == '0' then redis.call('PERSIST', KEYS[1])
      else redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
      return {1}
      """),

  /** Takes only leases' keys; then milliseconds, where 0 ends them, and a token for each. */
  RENEW(
      """
      for at, key in ipairs(KEYS) do
        if redis.call('GET', key) == ARGV[at + 1] then redis.call('PEXPIRE', key, ARGV[1]) end
      end
      return {1}
      """),

  REVOKE_LOAD(
      """
      local held = redis.call('GET', KEYS[2])
      if held and held:sub(1, 1) == 'l' then redis.call('DEL', KEYS[2]) end
      return {1}
      """),

  /** Deletes the entry, and sees to it that no work already begun brings it back. */
  CLEAR(
      """
      redis.call('UNLINK', KEYS[1])
      local held = redis.call('GET', KEYS[2])
      if held and held:sub(1, 1) ~= 'x' then redis.call('SET', KEYS[2], 'x' .. held, 'KEEPTTL') end
      return {1}
      """);

  /** The lease was lost, or the write came too late. */
  static final int REFUSED = 0;

  static final int WRITTEN = 1;
  static final int BUSY = 2;

  private static final class Lua {
    /** A key of another type is somebody else's mistake, and no entry. */
    static final String RETURN_ENTRY =
        """
        local record = redis.pcall('GET', KEYS[1])
        if type(record) ~= 'string' then return {taken} end
        return {taken, redis.call('PTTL', KEYS[1]), record}
        """;
  }

  private final String source;

  Script(String source) {
    this.source = source;
  }

  /** Sends the source each time: a digest could be unknown after a restart, in mid-pipeline. */
  CompletionStage<List<Object>> send(
      RedisAsyncCommands<byte[], byte[]> redis, byte[][] keys, Object... arguments) {
    byte[][] values = new byte[arguments.length][];
    Arrays.setAll(
        values,
        at ->
            arguments[at] instanceof byte[] bytes
                ? bytes
                : arguments[at].toString().getBytes(UTF_8));
    return redis.eval(source, ScriptOutputType.MULTI, keys, values);
  }

  /** Returns the number with which every reply begins. */
  static int statusOf(List<Object> reply) {
    return ((Long) reply.get(0)).intValue();
  }
}
