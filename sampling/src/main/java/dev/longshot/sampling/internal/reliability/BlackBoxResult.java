package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.internal.plan.TailResult;
import java.util.List;

/**
 * What true runs of a black box found, for the question's thresholds and then for the guesses.
 *
 * @param guesses for each of its probabilities, thresholds about that level
 * @param examples for each of the first thresholds, the draws of some runs that reach it
 */
public record BlackBoxResult(
        TailResult tail, double[][] guesses, List<FailureModes> failureModes, double[][][] examples) {}
