/**
 * What the disk and Redis tiers share: the interface that they implement, the address of a key, the
 * home that equal keys share, and the record of an entry. Uses only {@code threads}, the exported
 * API and JSR-107's exception.
 */
@NullMarked
package dev.larder.internal.tier;

import org.jspecify.annotations.NullMarked;
