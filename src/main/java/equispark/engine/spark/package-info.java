/**
 * The only code that runs Spark jobs. It uses no Scala collection in a signature, so one jar serves
 * Scala 2.12 and 2.13. Internal.
 */
@NullMarked
package equispark.engine.spark;

import org.jspecify.annotations.NullMarked;
