package dev.larder.internal.tier;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.larder.internal.tier.Place.Variety;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Gives each key an address, which is the same for equal keys in any JVM. Neither a key's hash code
 * nor its serialized bytes would do: an enum's hash changes with each run, and the bytes depend on
 * which objects are shared, on the order in a set, and on the class of a list.
 *
 * <p>A key is described as it stands, and if it may have other spellings, again in its {@linkplain
 * NormalForms normal form}. Stored entries depend on both descriptions.
 */
public final class Addresses {
  /** The most characters in an address. */
  public static final int LONGEST = 256;

  static final String HASHED = "h:";

  /** The bytes that precede the fields of a class with no superclass, besides its name. */
  private static final int BEFORE_FIELDS = 10;

  /** The objects whose digests are being made, outermost first. */
  private final List<Object> enclosing = new ArrayList<>();

  /** The innermost of them, in the form that is being described. */
  private @Nullable Object holder;

  private final KeyTraits traits = new KeyTraits();
  private final boolean normalizes;

  private Addresses(boolean normalizes) {
    this.normalizes = normalizes;
  }

  /**
   * Returns a key's address.
   *
   * @throws CacheException if it cannot be serialized
   */
  public static String of(Object key) {
    return slotOf(key).address;
  }

  /** Returns an empty slot at a key's address, and throws as {@link #of} does. */
  public static Slot slotOf(Object key) {
    if (key instanceof Long) {
      return new Slot("l:" + key);
    }
    if (key instanceof Integer) {
      return new Slot("i:" + key);
    }
    if (key instanceof String text && isPlain(text)) {
      return new Slot("s:" + text);
    }
    try {
      Addresses literal = new Addresses(/* normalizes= */ false);
      String own = HASHED + digest(literal.describe(key));
      String home =
          literal.traits.variety == Variety.COMMON
              ? HASHED + digest(new Addresses(/* normalizes= */ true).describe(key))
              : own;
      if (!home.equals(own) && literal.traits.mindsItsSpelling(key)) {
        home = own;
      }
      Slot slot = new Slot(home);
      slot.place = literal.traits.placeOf(key, home, own);
      return slot;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw new CacheException(
          "A " + key.getClass().getName() + " cannot be a key in a cache with a tier: " + e, e);
    }
  }

  /** Whether a key is written out in its address, so that each can be had from the other. */
  public static boolean isPlain(Object key) {
    return key instanceof Long
        || key instanceof Integer
        || (key instanceof String text && text.length() <= LONGEST - 2 && isWellFormed(text));
  }

  /** Returns the key that is written out in an address, or null. */
  public static @Nullable Object plainKeyAt(String address) {
    if (address.length() < 2 || address.charAt(1) != ':') {
      return null;
    }
    try {
      return switch (address.charAt(0)) {
        case 'l' -> Long.valueOf(address.substring(2));
        case 'i' -> Integer.valueOf(address.substring(2));
        case 's' -> address.substring(2);
        default -> null;
      };
    } catch (NumberFormatException notOurs) {
      return null;
    }
  }

  static boolean isHashed(String address) {
    return address.startsWith(HASHED);
  }

  /** Whether UTF-8 can hold the text, which it cannot if half a surrogate pair stands alone. */
  static boolean isWellFormed(String text) {
    for (int index = 0; index < text.length(); index++) {
      char each = text.charAt(index);
      if (Character.isSurrogate(each)
          && !(++index < text.length() && Character.isSurrogatePair(each, text.charAt(index)))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns a name made of letters, digits, {@code ._-} and {@code %} escapes, unique to a text.
   */
  public static String escape(String text) {
    StringBuilder name = new StringBuilder();
    for (int index = 0; index < text.length(); index++) {
      char each = text.charAt(index);
      boolean plain = each < 128 && (Character.isLetterOrDigit(each) || "._-".indexOf(each) >= 0);
      name.append(plain ? String.valueOf(each) : "%" + HexFormat.of().toHexDigits(each));
    }
    return name.toString();
  }

  /** Returns the SHA-256 of a text's UTF-16 code units, in hexadecimal. */
  public static String digest(String text) {
    ByteBuffer bytes = ByteBuffer.allocate(2 * text.length());
    bytes.asCharBuffer().put(text);
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes.array()));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has SHA-256", e);
    }
  }

  /** Returns text that is the same for equal objects, and that shows where it ends. */
  private String describe(@Nullable Object object) throws IOException {
    if (object == null) {
      return "n";
    }
    if (object instanceof String text) {
      return "s" + text.length() + ":" + text;
    }
    if (object instanceof Long || object instanceof Integer) {
      return (object instanceof Long ? "l" : "i") + object + ";";
    }
    for (int depth = 0; depth < enclosing.size(); depth++) {
      if (enclosing.get(depth) == object) {
        return "c" + depth + ";";
      }
    }
    enclosing.add(object);
    Object outer = holder;
    holder = formOf(object);
    String text = describeContents(holder);
    holder = outer;
    enclosing.remove(enclosing.size() - 1);
    return text;
  }

  private Object formOf(Object given) throws IOException {
    Object object = SerialForms.resolve(given);
    Variety variety = NormalForms.varietyOf(object, holder);
    traits.note(object, variety);
    return normalizes && variety == Variety.COMMON ? NormalForms.of(object) : object;
  }

  private String describeContents(Object object) throws IOException {
    if (object instanceof NormalForms.Essence essence) {
      return "e" + describe(essence.kind()) + describe(essence.parts());
    }
    if (object instanceof List<?> list) {
      return "[" + String.join("", describeEach(list)) + "]";
    }
    if (object instanceof Map.Entry<?, ?> entry && object.getClass().getClassLoader() == null) {
      return "=" + describe(entry.getKey()) + describe(entry.getValue());
    }
    List<String> members = new ArrayList<>();
    if (object instanceof Set<?> set) {
      members.addAll(describeEach(set));
    } else if (object instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        members.add(describe(entry.getKey()) + describe(entry.getValue()));
      }
    } else {
      return "o" + digest(serializeShallowly(object));
    }
    Collections.sort(members);
    return (object instanceof Set ? "{" : "<") + String.join("", members) + "}";
  }

  private List<String> describeEach(Collection<?> objects) throws IOException {
    List<String> texts = new ArrayList<>();
    for (Object each : objects) {
      texts.add(describe(each));
    }
    return texts;
  }

  /** Serializes an object with a description in place of each object that it refers to. */
  private String serializeShallowly(Object object) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new Shallow(bytes)) {
      out.writeObject(object);
    }
    byte[] stream = bytes.toByteArray();
    blankHibernatesHash(object.getClass(), stream);
    return new String(stream, ISO_8859_1);
  }

  /**
   * Hibernate's keys serialize the hash of their other fields, which differs between JVMs if one is
   * an enum. In another's class, a field of that name could be all that tells two keys apart.
   */
  private void blankHibernatesHash(Class<?> type, byte[] stream) {
    if (type.getName().startsWith("org.hibernate.") && type.getSuperclass() == Object.class) {
      ObjectStreamField hash = ObjectStreamClass.lookup(type).getField("hashCode");
      if (hash != null && hash.getType() == int.class) {
        traits.noteStoredHash();
        ByteBuffer.wrap(stream)
            .putInt(BEFORE_FIELDS + type.getName().length() + hash.getOffset(), 0);
      }
    }
  }

  private final class Shallow extends ObjectOutputStream {
    /** One instance of each, so that the stream shares them whether or not the key did. */
    private final Map<String, String> descriptions = new HashMap<>();

    private boolean begun;

    Shallow(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected Object replaceObject(Object object) throws IOException {
      if (!begun) {
        begun = true;
        return object;
      }
      return descriptions.computeIfAbsent(describe(object), text -> text);
    }

    /** A new method changes a class's default serial version, and must not move its keys. */
    @Override
    protected void writeClassDescriptor(ObjectStreamClass description) throws IOException {
      writeUTF(description.getName());
    }
  }
}
