package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Witness;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.Optional;

/**
 * A tuned method, and its short run. That has seeds of its own, so choosing by it adds no bias to the answer.
 *
 * @param type that of its candidate
 * @param found absent if it needed no short run, because it has no rival
 * @param trajectories what the run cost, without its tuning
 */
public record Trial(String type, Sampler sampler, Optional<Sampled> found, double trajectories, BiasCheck check) {
    public static Trial untried(String type, Sampler sampler) {
        return new Trial(type, sampler, Optional.empty(), 0, sampler.biasCheck());
    }

    /** Its estimate at one threshold, by the sampling alone. */
    public Estimate at(int level) {
        return found.orElseThrow().estimates().get(level);
    }

    /** The same with what its check allows for. */
    public Estimate checked(int level) {
        return check.allowFor(at(level), level);
    }

    /** Its least probability; 0 if it missed a threshold, or had no run. */
    public double rarest() {
        return found.stream()
                .flatMap(run -> run.estimates().stream())
                .mapToDouble(Estimate::probability)
                .min()
                .orElse(0);
    }

    /** Whether it had a run that is reliable by itself at every threshold. */
    public boolean reliable() {
        return found.filter(run -> run.estimates().stream().allMatch(Estimate::reliable))
                .isPresent();
    }

    boolean finished() {
        return found.map(Sampled::finished).orElse(true);
    }

    /** Whether its clones change the system, by an amount that is not known yet. */
    boolean awaitsCheck() {
        return check.equals(BiasCheck.NONE) && sampler.enlarged().isPresent();
    }

    Optional<Witness> witness(int thresholds) {
        return found.map(run ->
                new Witness(sampler.name(), sampler.exact(), run.estimates().subList(0, thresholds), trajectories));
    }
}
