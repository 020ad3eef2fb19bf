/** Answers any problem from a budget alone, with the automatic settings and the verdicts of the command line. */
@NullMarked
package dev.longshot.sampling.auto;

import org.jspecify.annotations.NullMarked;
