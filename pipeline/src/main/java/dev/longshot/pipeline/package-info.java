/**
 * The command line, and everything between it and the estimators. Only {@link dev.longshot.pipeline.Longshot} is public.
 *
 * <p>{@code YamlFile} and {@code Section} turn text into the typed {@code Config}. {@code Stages} runs what a
 * configuration needs, through a {@code StageStore} that keeps each result under a hash of its inputs. {@code Report}
 * draws the outcome, and {@code RunFolder} publishes it.
 */
@NullMarked
package dev.longshot.pipeline;

import org.jspecify.annotations.NullMarked;
