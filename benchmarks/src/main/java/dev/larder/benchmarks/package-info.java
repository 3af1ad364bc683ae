/**
 * Measures Larder beside its rivals. Every figure is meant to be read against one of the same run.
 */
@NullMarked
package dev.larder.benchmarks;

import org.jspecify.annotations.NullMarked;
