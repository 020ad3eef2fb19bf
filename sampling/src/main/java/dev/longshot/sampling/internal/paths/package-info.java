/** The weighted sample of paths that every method keeps as it runs. */
@NullMarked
package dev.longshot.sampling.internal.paths;

import org.jspecify.annotations.NullMarked;
