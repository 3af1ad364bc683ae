/**
 * Larder in a Spring Boot application: Spring's cache contracts on Larder's caches, and their
 * set-up from the environment. It uses only Larder's exported packages, and links against no type
 * that Boot 3 and Boot 4 keep in different places.
 */
@NullMarked
package dev.larder.spring;

import org.jspecify.annotations.NullMarked;
