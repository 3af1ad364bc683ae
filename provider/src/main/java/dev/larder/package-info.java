/** Types that both of Larder's APIs share. Nothing here needs {@code javax.cache}. */
@NullMarked
package dev.larder;

import org.jspecify.annotations.NullMarked;
