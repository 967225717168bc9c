/** The methods, written against {@code Engine}, and the rounds that they send. Internal. */
@NullMarked
package equispark.method;

import org.jspecify.annotations.NullMarked;
