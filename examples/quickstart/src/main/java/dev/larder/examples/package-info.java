/** A first program, and the code that the documentation shows. */
@NullMarked
package dev.larder.examples;

import org.jspecify.annotations.NullMarked;
