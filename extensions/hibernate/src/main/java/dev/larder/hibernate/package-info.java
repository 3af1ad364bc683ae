/**
 * Hibernate's second-level cache, on Larder's exported API alone.
 *
 * <p>One rule keeps it right: state counts only if the transaction that read it began after the
 * last change of whatever it depends on. A {@code Mark} says when that was, for a key, a stripe of
 * keys, a region or a table. Nothing relies on a mark being kept: one that is missing means
 * "changed just now".
 */
@NullMarked
package dev.larder.hibernate;

import org.jspecify.annotations.NullMarked;
