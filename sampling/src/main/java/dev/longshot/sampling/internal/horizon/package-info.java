/** Events at the horizon: their problem, and the splitters as candidates for it. */
@NullMarked
package dev.longshot.sampling.internal.horizon;

import org.jspecify.annotations.NullMarked;
