package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.problem.PosedProblem;
import java.util.List;

/** Monte Carlo: independent runs, each until it ends. */
record PlainRuns() implements PathAlgorithm {
    @Override
    public String method() {
        return PosedProblem.MONTE_CARLO;
    }

    @Override
    public Object inputs() {
        return method();
    }

    @Override
    public int mostParticles(PathRules rules) {
        return 1_000_000;
    }

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        Passages.Tally tally = new Passages.Tally(rules, seed);
        for (int left = particles; left > 0 && !propagator.exhausted(); left -= rules.simulator.batch()) {
            List<Run> runs = propagator.start(Math.min(left, rules.simulator.batch()), traced);
            propagator.move(runs, rules.end, Propagator.NEVER);
            for (Run run : runs) {
                tally.add(run, 1.0 / particles);
                rules.keep(run, 1.0 / particles);
                propagator.release(run);
            }
        }
        return tally.finish(propagator);
    }
}
