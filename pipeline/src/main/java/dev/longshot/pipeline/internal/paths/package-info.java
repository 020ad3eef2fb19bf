/** The kept paths of a run: their files, their figures, and the questions that they answer afterwards. */
@NullMarked
package dev.longshot.pipeline.internal.paths;

import org.jspecify.annotations.NullMarked;
