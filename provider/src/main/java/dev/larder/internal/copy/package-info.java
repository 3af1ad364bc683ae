/** Makes the copies that store-by-value needs. Uses only {@code table}. */
@NullMarked
package dev.larder.internal.copy;

import org.jspecify.annotations.NullMarked;
