/** Rounds: send a point to the blocks of members, and reduce their answers. Internal. */
@NullMarked
package equispark.engine;

import org.jspecify.annotations.NullMarked;
