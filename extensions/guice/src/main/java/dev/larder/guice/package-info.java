/**
 * The JSR-107 annotations for Guice: install {@link dev.larder.guice.CacheAnnotationsModule}.
 *
 * <p>Only that module and the classes whose names begin with {@code Guice} may use Guice. The rest
 * use the JDK and the JSR-107 API alone.
 */
@NullMarked
package dev.larder.guice;

import org.jspecify.annotations.NullMarked;
