/** Makes the copies that store-by-value needs. Uses nothing else of Larder. */
@NullMarked
package dev.larder.internal.copy;

import org.jspecify.annotations.NullMarked;
