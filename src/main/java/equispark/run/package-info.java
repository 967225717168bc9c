/** The one loop: stopping, the final check, observers and checkpoints. Internal. */
@NullMarked
package equispark.run;

import org.jspecify.annotations.NullMarked;
