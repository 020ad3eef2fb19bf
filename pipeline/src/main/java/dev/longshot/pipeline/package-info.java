/**
 * The command line, and everything between it and the estimators. Only {@link dev.longshot.pipeline.Longshot} is public.
 *
 * <p>{@code YamlFile} and {@code Section} turn text into the typed {@code Config}. {@code EstimateStages},
 * {@code DensityStages} and {@code DesignStages} run what it needs, through a {@code StageStore} that keeps each result under a
 * hash of its inputs. Within a stage, a {@code StageLedger} keeps finished work, or has a {@code Dispatcher} send it to a
 * cluster. A {@code Report} shows the outcome, and {@code RunFolder} publishes it.
 */
@NullMarked
package dev.longshot.pipeline;

import org.jspecify.annotations.NullMarked;
