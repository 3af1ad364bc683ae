/**
 * A hash table with one writer and any number of unlocked readers, and a table by class. Uses
 * nothing else of Larder; the caller serialises the writes.
 */
@NullMarked
package dev.larder.internal.table;

import org.jspecify.annotations.NullMarked;
