/** A simulator that is run as batch jobs: here, on Slurm, or by the user. */
@NullMarked
package dev.longshot.pipeline.internal.jobs;

import org.jspecify.annotations.NullMarked;
