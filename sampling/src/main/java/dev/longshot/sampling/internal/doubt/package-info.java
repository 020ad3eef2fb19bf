/** The stable codes of doubts. */
@NullMarked
package dev.longshot.sampling.internal.doubt;

import org.jspecify.annotations.NullMarked;
