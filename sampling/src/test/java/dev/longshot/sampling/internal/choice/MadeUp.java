package dev.longshot.sampling.internal.choice;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.List;
import java.util.Optional;

/** Trials with findings that a test chooses. */
final class MadeUp {
    private MadeUp() {}

    record Findings(List<Estimate> estimates, long steps) implements Sampled {}

    /** @param again what a further short run finds */
    record Method(String method, boolean exact, boolean knowsAllRoutes, Estimate again) implements Sampler {
        @Override
        public Object inputs() {
            return method;
        }

        @Override
        public Stage<Findings> shortRun(StageHandle stage, Event thresholds, double trajectories) {
            return stage.of(
                    Findings.class,
                    List.of(method),
                    (seed, workers) -> new Stage.Done<>(new Findings(List.of(again), 0), 0));
        }

        @Override
        public Replicates replicates(
                StageHandle stage, Levels levels, Effort effort, double left, Optional<Sampled> trial) {
            throw new UnsupportedOperationException();
        }
    }

    static Estimate estimate(double probability, double relativeError) {
        return new Estimate(
                5,
                probability,
                probability * relativeError,
                probability / Math.exp(2 * relativeError),
                probability * Math.exp(2 * relativeError),
                List.of());
    }

    /** One of 1,000 trajectories. */
    static Trial trial(String name, boolean exact, boolean knowsAllRoutes, Estimate found) {
        return new Trial(
                name,
                new Method(name, exact, knowsAllRoutes, found),
                Optional.of(new Findings(List.of(found), 1_000)),
                1_000,
                BiasCheck.NONE);
    }

    static Trial exact(String name, double probability, double relativeError) {
        return trial(name, true, false, estimate(probability, relativeError));
    }
}
