/**
 * Larder as a JSR-107 provider. Most programs name none of these types: {@link
 * dev.larder.jcache.LarderConfiguration} bounds a cache, and {@link dev.larder.jcache.LarderCache}
 * is what {@code unwrap} offers.
 */
@NullMarked
package dev.larder.jcache;

import org.jspecify.annotations.NullMarked;
