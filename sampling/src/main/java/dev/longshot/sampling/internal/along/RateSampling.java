package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.internal.rates.Channels;
import dev.longshot.sampling.internal.rates.Covariates;
import dev.longshot.sampling.internal.rates.RateTilt;
import dev.longshot.sampling.internal.rates.TiltedWalk;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Importance sampling on the rates of a jump process. Each level gets the weight that a run has when it first reaches it.
 *
 * @param inputs what decides the tilt
 */
record RateSampling(Object inputs, RateTilt tilt) implements PathAlgorithm {
    /** The bursts of a run. They are few, as the tilt knows the routes by now. */
    private static final double BURSTS = 0.25;

    @Override
    public String method() {
        return RateCandidate.TYPE;
    }

    @Override
    public int mostParticles(PathRules rules) {
        return 100_000;
    }

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        TiltedWalk.Law law = law(rules, tilt, BURSTS);
        UniformRandomProvider random = seed.random();
        Passages.Tally tally = new Passages.Tally(rules, seed);
        for (int i = 0; i < particles && !propagator.exhausted(); i++) {
            TiltedWalk walk = new TiltedWalk(law, Optional.empty(), random);
            Run run = begin(rules, walk, i, traced);
            Propagator.Pause tallied = own -> {
                if (own.reached > own.tallied) {
                    tally.add(own, walk.weight() / particles);
                }
                return false;
            };
            tallied.test(run);
            propagator.walk(walk, run, rules.end, tallied);
            tallied.test(run);
            rules.keep(run, run.kept == null ? 0 : walk.weight() / particles);
        }
        return tally.finish(propagator);
    }

    static TiltedWalk.Law law(PathRules rules, RateTilt tilt, double bursts) {
        JumpProcess process = (JumpProcess) rules.simulator;
        double[] start = process.medianStart();
        double base = rules.begin(start, process.observe(start), 0, false).present;
        double top = rules.heights[rules.heights.length - 1];
        return new TiltedWalk.Law(
                new Channels(process), new Covariates(process, base, top, rules.end, rules.from > 0), tilt, bursts);
    }

    static Run begin(PathRules rules, TiltedWalk walk, int founder, boolean traced) {
        double[] state = walk.start();
        Run run = rules.begin(state, walk.observe(state), founder, traced);
        walk.watch(() -> run.present);
        return run;
    }
}
