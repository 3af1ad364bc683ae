/**
 * A cache's statistics and configuration as MXBeans on the platform server. May use {@code stats},
 * {@code threads} and the public JCache types.
 */
@NullMarked
package dev.larder.internal.management;

import org.jspecify.annotations.NullMarked;
