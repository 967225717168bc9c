/** Grids of jobs, their history, and the report. Internal. */
@NullMarked
package equispark.study;

import org.jspecify.annotations.NullMarked;
