package dev.larder.internal.tier;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a key with a hashed address belongs, and what was learnt of it on the way. A
 * <i>spelling</i> is one of the serialized forms that equal keys can have.
 *
 * @param home the address of the key's normal spelling, which equal keys share
 * @param own the address of this spelling, which is the only one that an earlier release knows
 * @param foreign its classes from outside the JDK, which may have changed
 * @param verbatim whether its address covers all that it serializes, but for the names of fields
 * @param comparable whether {@code equals} can be asked about a stored copy of it
 * @param doubt why equal keys may not share the home, or unequal ones may
 * @param shape a rough summary of the classes in it
 */
record Place(
    Object key,
    String home,
    String own,
    Variety variety,
    List<Class<?>> foreign,
    boolean verbatim,
    boolean comparable,
    @Nullable String doubt,
    long shape) {

  /** How likely an equal key is to have another spelling. */
  enum Variety {
    NONE,
    /** The normal spelling of a type that seldom has another, such as an {@code Object[]}. */
    RARE,
    COMMON
  }

  /** A key that has been read back need not have the spelling that it was stored under. */
  Place speltAt(String address) {
    return new Place(key, home, address, variety, foreign, verbatim, comparable, doubt, shape);
  }

  boolean isRespelt() {
    return !home.equals(own);
  }
}
