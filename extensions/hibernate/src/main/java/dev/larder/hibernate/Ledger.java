package dev.larder.hibernate;

import java.util.Map;

/**
 * What must be known of a cache's changes even after its entries have gone.
 *
 * @param subjects the marks of regions and tables, which a hit reads and so may be near copies
 * @param stripes for the keys that have no entry; a read is never of a copy
 * @param lockedHere this JVM's locks on keys
 * @param shared whether it is in Redis
 */
record Ledger(Marks subjects, Marks stripes, Map<Key, Mark> lockedHere, boolean shared) {}
