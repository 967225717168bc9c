/** Runs a user's script as a method, on the paper's prox and map steps. Internal. */
@NullMarked
package equispark.script;

import org.jspecify.annotations.NullMarked;
