package dev.larder.internal.jcache;

import dev.larder.internal.copy.Copying;
import dev.larder.internal.engine.Engine;
import dev.larder.internal.tier.Records;
import org.jspecify.annotations.Nullable;

/**
 * What a cache is put together from.
 *
 * @param copying copies values, which a codec may do in another way than keys are
 * @param lease what the cache has made for itself, and must close
 * @param onClose frees the cache's name
 */
record Parts<K, V>(
    Manager manager,
    String name,
    Engine<K, V> engine,
    Copying keyCopying,
    Copying copying,
    Loading<K, V> loading,
    Listeners<K, V> listeners,
    @Nullable Records<K, V> records,
    Resources.Lease lease,
    Runnable onClose) {}
