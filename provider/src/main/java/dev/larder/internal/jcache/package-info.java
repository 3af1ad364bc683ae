/**
 * JSR-107 on the engine: managers, and caches that describe each operation as a mutation. May use
 * every other package but the native API's.
 */
@NullMarked
package dev.larder.internal.jcache;

import org.jspecify.annotations.NullMarked;
