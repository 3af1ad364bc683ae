/** A real Redis server for tests and benchmarks. Uses nothing of Larder's. */
@NullMarked
package dev.larder.testredis;

import org.jspecify.annotations.NullMarked;
