/** The plan of plain Monte Carlo. */
@NullMarked
package dev.longshot.sampling.internal.direct;

import org.jspecify.annotations.NullMarked;
