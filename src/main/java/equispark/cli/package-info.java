/** Commands and exit codes. Only {@code Main} as the jar's entry point is public. */
@NullMarked
package equispark.cli;

import org.jspecify.annotations.NullMarked;
