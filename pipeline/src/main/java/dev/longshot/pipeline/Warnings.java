package dev.longshot.pipeline;

import dev.longshot.models.gan.Assessment;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a user must know before acting on a result. */
final class Warnings {
    private static final double DEVIATION_ERROR = 0.1;
    private static final double SPECTRUM_ERROR = 0.25;

    private Warnings() {}

    static List<String> of(Config config, Outcome outcome) {
        List<String> warnings = new ArrayList<>(of(outcome.estimates()));
        Findings findings = outcome.findings();
        if (!config.system().simulator().stochastic()
                && findings.clones(Clones.Origin.COPY).count() > 0) {
            warnings.add(
                    "exact copies of a deterministic system never part, so splitting gains nothing; use random cloning");
        }
        int steps = config.system().simulator().steps();
        if (config.estimator() instanceof EstimatorConfig.Split
                && outcome.learned().isEmpty()
                && outcome.doubled().isEmpty()
                && outcome.estimates().stream().allMatch(estimate -> findings.gain(estimate, steps) < 1)) {
            warnings.add(
                    "Monte Carlo would have been as precise for this cost at every threshold; consider estimator.type: monte-carlo");
        }
        outcome.lyapunov()
                .filter(found -> !config.system().simulator().stochastic()
                        && found.exponent() * config.system().horizon() < 1)
                .ifPresent(
                        found -> warnings.add(
                                "the system is hardly chaotic (Lyapunov exponent " + Numbers.brief(found.exponent())
                                        + "), so clones stay together and splitting gains little; consider estimator.type: monte-carlo"));
        outcome.learned().ifPresent(learned -> {
            warnings.addAll(of(learned.gan().assessment()));
            outcome.unselected()
                    .filter(check -> check.moved() && learned.calibration().isPresent())
                    .ifPresent(check -> warnings.add("without selection, the GAN's clones move the tail by "
                            + Numbers.brief(check.shift()) + " deviations of Q; the results rest on the calibration"));
            if (findings.clones(Clones.Origin.GENERATED).count() == 0) {
                warnings.add(
                        "no clone came from the GAN; check estimator.cloning.after, and that the snapshots are states of this system");
            }
        });
        return warnings;
    }

    /** Some warnings, after the one that a stopped run gets. */
    static List<String> after(List<StageStore.Entry> stages, List<String> warnings) {
        List<String> unfinished = stages.stream()
                .filter(StageStore.Entry::stopped)
                .map(stage -> "'" + stage.name() + "'")
                .toList();
        return Stream.concat(
                        unfinished.isEmpty()
                                ? Stream.empty()
                                : Stream.of("the run was stopped before it finished " + String.join(", ", unfinished)
                                        + ", so these results are from the work so far; the same command goes on"),
                        warnings.stream())
                .toList();
    }

    static List<String> of(List<Estimate> estimates) {
        return estimates.stream()
                .flatMap(estimate -> estimate.doubts().stream()
                        .map(doubt -> "threshold " + Numbers.exact(estimate.threshold()) + ": " + doubt))
                .toList();
    }

    static List<String> of(Assessment test) {
        return test.deviationError() <= DEVIATION_ERROR && test.spectrumError() <= SPECTRUM_ERROR
                ? List.of()
                : List.of("the GAN misses the held-out snapshots' deviation by "
                        + Numbers.percent(test.deviationError()) + " and their spectrum by "
                        + Numbers.percent(test.spectrumError()) + "; raise gan.steps, or give it more snapshots");
    }
}
