/**
 * What every method is planned and run with.
 *
 * <p>A method adds its stages to a {@link dev.longshot.sampling.internal.plan.Plan}, each with its cost, before anything is
 * spent. The same plan is then printed, held against the budget, and run. Its {@link dev.longshot.sampling.internal.plan.Stages}
 * decide whether results are kept: the library's keep nothing, and the command line's write a run folder.
 */
@NullMarked
package dev.longshot.sampling.internal.plan;

import org.jspecify.annotations.NullMarked;
