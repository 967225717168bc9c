/**
 * Public API: what a user implements to bring a model.
 *
 * <p>Implementations are serialized to executors and may be called again after a retry, so they are
 * pure functions. They may keep or change the arrays that they are given.
 */
@NullMarked
package equispark.spi;

import org.jspecify.annotations.NullMarked;
