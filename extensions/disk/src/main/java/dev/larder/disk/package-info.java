/**
 * The disk tier, on RocksDB. Nothing here is an API: a cache gets the tier through its settings.
 * Uses Larder's {@code tier} and {@code threads} packages.
 */
@NullMarked
package dev.larder.disk;

import org.jspecify.annotations.NullMarked;
