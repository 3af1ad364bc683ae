/**
 * A manager's connections to Redis: finding the masters, staying connected to them, and getting
 * each command to the right one. It knows nothing of entries or leases, and only it uses Lettuce.
 */
@NullMarked
package dev.larder.redis.link;

import org.jspecify.annotations.NullMarked;
