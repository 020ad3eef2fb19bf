package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.plan.TailResult;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.List;
import java.util.Optional;

/**
 * What was found for a problem, whatever its kind.
 *
 * @param problem in the form in which it was answered
 * @param tail with its verdict
 * @param summary what is kept of the answer's replicates, before that verdict
 * @param sampler the one that made them; none if the method has a plan of its own
 * @param trials those that ran
 */
public record Outcome(
        PosedProblem problem, TailResult tail, Summary summary, Optional<Sampler> sampler, List<Trial> trials) {}
