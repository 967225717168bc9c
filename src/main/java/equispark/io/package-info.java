/** Job files, tables, results and checkpoints, all through Hadoop's FileSystem. Internal. */
@NullMarked
package equispark.io;

import org.jspecify.annotations.NullMarked;
