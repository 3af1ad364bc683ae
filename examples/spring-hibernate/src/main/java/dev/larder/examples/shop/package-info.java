/**
 * A bookshop whose Spring, Hibernate and Bucket4j caches are all Larder's. Only {@link
 * dev.larder.examples.shop.Tour} names a Larder type, to print the caches; the rest needs no more
 * than the starter and {@code application.yml}.
 */
@NullMarked
package dev.larder.examples.shop;

import org.jspecify.annotations.NullMarked;
