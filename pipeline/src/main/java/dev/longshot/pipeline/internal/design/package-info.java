/** Experiment design: its keys, its stages and its report. */
@NullMarked
package dev.longshot.pipeline.internal.design;

import org.jspecify.annotations.NullMarked;
