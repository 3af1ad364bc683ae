/**
 * A codec that keeps a tier's values as JSON. It uses Larder's exported API and Jackson 3.
 *
 * <p>Jackson binds the properties of an application's classes. Each value that goes into a
 * property, an element or the root passes through {@code ValueWriter} and {@code ValueReader},
 * which name and check its class, and which have their own forms for the JDK's values and
 * containers.
 */
@NullMarked
package dev.larder.jackson;

import org.jspecify.annotations.NullMarked;
