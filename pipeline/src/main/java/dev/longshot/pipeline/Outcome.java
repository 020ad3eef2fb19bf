package dev.longshot.pipeline;

import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.gan.Gan;
import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Lyapunov;
import dev.longshot.sampling.NoiseCheck;
import java.util.List;
import java.util.Optional;

/**
 * Everything that a run found.
 *
 * @param comparison Monte Carlo at the same cost, at the same levels
 * @param learned present if clones came from a GAN
 * @param doubled the estimates with clones of twice the size
 * @param unselected what a GAN's clones do without selection
 */
record Outcome(
        Levels levels,
        Findings findings,
        Optional<List<Estimate>> comparison,
        Optional<Learned> learned,
        Optional<Histories> pilot,
        Optional<Lyapunov> lyapunov,
        Optional<NoiseCheck> noiseCheck,
        Optional<LearnedScore> score,
        Optional<List<Estimate>> doubled,
        Optional<NoiseCheck> unselected) {
    /** Of an estimator that needs no other stage. */
    static Outcome direct(Levels levels, Findings findings) {
        return new Outcome(
                levels,
                findings,
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    /** A model, and an example of its clones with the run's own search and offset. */
    record Learned(Gan gan, Optional<Calibration> calibration, Cloner.Brood<double[]> example) {}

    /** The estimates at the user's thresholds. */
    List<Estimate> estimates() {
        return findings.estimates().subList(0, levels.thresholds());
    }
}
