package dev.larder.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.larder.internal.tier.Records;
import dev.larder.internal.tier.Slot;
import dev.larder.redis.link.Command;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The steps that have to be atomic. A user's text is only ever a key or an argument.
 *
 * <p>A lease holds its owner's token, which begins with {@code w} for a change, {@code l} for a
 * load, or {@code x} once a clear has overtaken it; then comes the node, up to a slash. A note is
 * {@code q} and the node whose turn is next, {@code ?} while nodes wait for a load, or {@code a}
 * and the token of a load that found nothing. A deadline is the server's time at which the caller
 * gives up, and a version is the eight bytes of a record's time of writing.
 */
enum Script {
  /**
   * Takes an entry, its lease and its note; then a deadline, a token, its milliseconds, the most
   * bytes to return, and for a waiter the note that it last saw. Returns {@link #REFUSED}, {@link
   * #DONE}, {@link #ABSENT} or {@link #LATE}; the holder and the note; and for a present entry its
   * remaining milliseconds and record.
   *
   * <p>A node has one load of a key at a time, so a later one takes the lease from an earlier one
   * of its own. A full server lets a script go on once it has deleted something, which is how a
   * removal gets its lease there.
   */
  ACQUIRE(
      Lua.IN_TIME
          + Lua.TEXT
          + """
          local token, seen = ARGV[2], ARGV[5]
          local node = token:match('^.(.*)/')
          local held, note = text('GET', KEYS[2]), text('GET', KEYS[3])
          local kind, turn = held:sub(1, 1), note:sub(1, 1) == 'q'
          local status = (kind == '' or kind == 'x') and 1 or 0
          if token:sub(1, 1) == 'w' then
            if turn and note ~= 'q' .. node then status = 0
            elseif status == 1 or kind == 'l' then
              status = 1
              if turn then redis.call('DEL', KEYS[2], KEYS[3]) else redis.call('DEL', KEYS[2]) end
            elseif seen then redis.pcall('SET', KEYS[3], 'q' .. node, 'PX', 100) end
          elseif seen and note ~= seen and note:sub(1, 1) == 'a' then status = 5
          elseif kind == 'l' and held:match('^.(.*)/') == node then status = 1
          elseif status == 0 and not turn then
            redis.pcall('SET', KEYS[3], note == '' and '?' or note, 'PX', 300)
          end
          if status == 1 then redis.call('SET', KEYS[2], token, 'PX', ARGV[3]) end
          local record = text('GET', KEYS[1])
          if record == '' then return {status, held, note} end
          if #record > tonumber(ARGV[4]) then record = '' end
          return {status, held, note, redis.call('PTTL', KEYS[1]), record}
          """),

  /**
   * Takes an entry and its lease; then a deadline; a token or nothing; milliseconds, where 0 is for
   * ever and -1 deletes; whether to keep the present deadline; the version that the token was taken
   * at; and the record. Returns {@link #REFUSED}, {@link #BUSY}, {@link #LATE}, 3 if a clear has
   * overtaken it, or {@link #DONE} and the version that was there.
   *
   * <p>A full server may evict a lease, so a change does without if the entry that it saw is still
   * there, and a removal also if it has gone; that returns {@link #ABSENT}.
   */
  WRITE(
      Lua.IN_TIME
          + Lua.TEXT
          + """
          local token, held, old = ARGV[2], text('GET', KEYS[2]), text('GETRANGE', KEYS[1], 2, 9)
          local locked, done = held:sub(1, 1) == 'w', 1
          if token == '' then
            if locked then return {2} end
          elseif held == 'x' .. token then return {3}
          elseif held ~= token then
            if locked or token:sub(1, 1) ~= 'w' then return {0} end
            if old ~= ARGV[5] then
              if old ~= '' or ARGV[3] ~= '-1' then return {0} end
              if ARGV[5] ~= '' then done = 5 end
            elseif ARGV[3] ~= '-1' and (old == '' or held:sub(1, 1) == 'x') then return {0} end
          end
          local result = {}
          if ARGV[3] == '-1' then redis.call('DEL', KEYS[1])
          elseif ARGV[3] == '0' then result = redis.pcall('SET', KEYS[1], ARGV[6])
          elseif ARGV[4] == '1' and redis.call('PTTL', KEYS[1]) > 0 then
            result = redis.pcall('SET', KEYS[1], ARGV[6], 'KEEPTTL')
          else result = redis.pcall('SET', KEYS[1], ARGV[6], 'PX', ARGV[3]) end
          if held ~= '' then redis.call('DEL', KEYS[2]) end
          if result.err then
            redis.call('DEL', KEYS[1])
            return result
          end
          return {done, old}
          """),

  /**
   * What {@link #WRITE} does for a record with no lease. A server hashes a script's source at every
   * call, which for that one costs as much as its work. Takes the same keys; then a deadline, the
   * record, and any options of {@code SET}. Whatever it cannot read makes it {@link #BUSY}, so that
   * the caller comes back with a lease.
   */
  PUT(
      Lua.IN_TIME
          + """
          local held, old = redis.pcall('GET', KEYS[2]), redis.pcall('GETRANGE', KEYS[1], 2, 9)
          if old.err or held and (held.err or held:sub(1, 1) == 'w') then return {2} end
          local set = redis.pcall('SET', KEYS[1], unpack(ARGV, 2))
          if held then redis.call('DEL', KEYS[2]) end
          if set.err then redis.call('DEL', KEYS[1]) return set end
          return {1, old}
          """),

  /** Takes an entry; then its version, and milliseconds as {@link #WRITE} does. */
  TOUCH(
      """
      if redis.call('GETRANGE', KEYS[1], 2, 9) ~= ARGV[1] then return {0} end
      if ARGV[2] == '0' then redis.call('PERSIST', KEYS[1])
      else redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
      return {1}
      """),

  /** Takes leases; then milliseconds, where 0 ends them, and a token for each. */
  RENEW(
      """
      for at, key in ipairs(KEYS) do
        if redis.call('GET', key) == ARGV[at + 1] then redis.call('PEXPIRE', key, ARGV[1]) end
      end
      return {1}
      """),

  /** Takes a lease and its note; then a token. Ends a load, and tells those who wait for it. */
  FOUND_NOTHING(
      """
      if redis.call('GET', KEYS[1]) ~= ARGV[1] then return {0} end
      redis.call('DEL', KEYS[1])
      redis.call('SET', KEYS[2], 'a' .. ARGV[1], 'XX', 'PX', 300)
      return {1}
      """),

  /** Takes a lease. */
  REVOKE_LOAD(
      """
      local held = redis.call('GET', KEYS[1])
      if held and held:sub(1, 1) == 'l' then redis.call('DEL', KEYS[1]) end
      return {1}
      """),

  /**
   * Takes an entry and its lease; then a deadline, and perhaps the only version to delete. Deletes
   * the entry, and sees to it that no work already begun brings it back. Returns the version
   * deleted.
   */
  DELETE(
      Lua.IN_TIME
          + Lua.TEXT
          + """
          local old = text('GETRANGE', KEYS[1], 2, 9)
          if ARGV[2] and old ~= ARGV[2] then return {1} end
          redis.call('DEL', KEYS[1])
          local held = text('GET', KEYS[2])
          if held ~= '' and held:sub(1, 1) ~= 'x' then
            redis.call('SET', KEYS[2], 'x' .. held, 'KEEPTTL')
          end
          return {1, old}
          """);

  /** Another has the lease, or the caller's own was lost. */
  static final int REFUSED = 0;

  static final int DONE = 1;
  static final int BUSY = 2;
  static final int LATE = 4;

  /** The load that the caller was waiting for has found nothing, or its entry has gone already. */
  static final int ABSENT = 5;

  private static final class Lua {
    static final String IN_TIME =
        """
        local time = redis.call('TIME')
        if time[1] * 1000 + time[2] / 1000 > tonumber(ARGV[1]) then return {4} end
        """;

    /** A key of another type is somebody else's mistake, and counts as missing. */
    static final String TEXT =
        """
        local function text(...)
          local reply = redis.pcall(...)
          if type(reply) == 'table' and not reply.err:find('WRONGTYPE') then error(reply.err) end
          return type(reply) == 'string' and reply or ''
        end
        """;
  }

  @SuppressWarnings("ImmutableEnumChecker") // it is only ever sent
  private final byte[] source;

  Script(String source) {
    this.source = source.replaceAll("\n *", "\n").getBytes(UTF_8);
  }

  /** Sends the source each time: a digest could be unknown after a restart, in mid-pipeline. */
  Command with(List<byte[]> keys, Object... arguments) {
    List<Object> words = new ArrayList<>(2 + keys.size() + arguments.length);
    Collections.addAll(words, source, keys.size());
    words.addAll(keys);
    Collections.addAll(words, arguments);
    return new Command("EVAL", words.toArray());
  }

  /** Returns the number with which every reply begins. */
  static int statusOf(List<Object> reply) {
    return ((Long) reply.get(0)).intValue();
  }

  static byte[] version(long writtenAt) {
    return writtenAt == Slot.NO_VERSION
        ? new byte[0]
        : ByteBuffer.allocate(Long.BYTES).putLong(writtenAt).array();
  }

  /** Returns {@link Slot#NO_VERSION} for the bytes of what is no record. */
  static long versionOf(byte[] bytes) {
    return bytes.length == Long.BYTES ? ByteBuffer.wrap(bytes).getLong() : Slot.NO_VERSION;
  }

  static Command readVersion(byte[] entry) {
    return new Command("GETRANGE", entry, Records.WRITTEN_AT, Records.WRITTEN_AT + Long.BYTES - 1);
  }
}
