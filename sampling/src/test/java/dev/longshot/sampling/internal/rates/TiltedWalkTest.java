package dev.longshot.sampling.internal.rates;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.TimeGrid;
import dev.longshot.dynamics.formula.Equations;
import dev.longshot.dynamics.formula.Formula;
import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each comparison allows 4.5 standard errors: a false alarm for about 1 seed in 15,000 in all. */
class TiltedWalkTest {
    private static final List<String> NAMES = List.of("n", "t", "size");
    static final int STEPS = 20;

    /** Arrivals up to time 2. */
    static JumpProcess arrivals(String rate, Optional<Equations.Start> size) {
        JumpProcess.Change change = new JumpProcess.Change(0, Formula.parse(size.isPresent() ? "size" : "1", NAMES));
        JumpProcess.Jump jump =
                new JumpProcess.Jump(Formula.parse(rate, NAMES), size, List.of(change), IllegalStateException::new);
        return new JumpProcess(
                List.of("n"),
                List.of(new Equations.Start.Normal(0, 0)),
                List.of(jump),
                List.of(),
                rate.contains("t"),
                Formula.parse("n", NAMES),
                TimeGrid.of(0.1, 2));
    }

    private static TiltedWalk.Law law(JumpProcess process, RateTilt tilt) {
        return new TiltedWalk.Law(new Channels(process), new Covariates(process, 0, 9, STEPS, true), tilt, 0.5);
    }

    /** The weights of runs that end at a level or beyond, and 0 for the others. The exposures of those go into a sample. */
    private static double[] weights(TiltedWalk.Law law, double level, Exposures sample) {
        UniformRandomProvider random = Seed.of(1).random();
        return Vectors.tabulate(20_000, run -> {
            Exposures own = new Exposures(law.channels());
            TiltedWalk walk = new TiltedWalk(law, Optional.of(own), random);
            double[] state = walk.start();
            double at = 0;
            while (at < STEPS) {
                at = walk.move(state, at, STEPS);
            }
            sample.add(own, state[0] >= level ? walk.weight() : 0);
            return state[0] >= level ? walk.weight() : 0;
        });
    }

    private static void assertMean(double exact, double[] weights, double largestError) {
        double error = Math.sqrt(Moments.variance(weights) / weights.length);
        assertEquals(exact, Moments.mean(weights), 4.5 * error);
        assertTrue(error < largestError * exact, () -> "the error is " + error / exact);
    }

    @Test
    void theWeightsAreExactForAnyTiltAndForRatesThatUseTheTime() {
        TiltedWalk.Law law = law(
                arrivals("if(t > 0.52 and t < 0.53, 100, 0) + t", Optional.empty()),
                new RateTilt(List.of(new RateTilt.Split(0, 1, 2, 8, 1.5, 3)), null, 25, false));
        assertMean(1, weights(law, 0, new Exposures(law.channels())), 0.03);
        assertMean(
                PoissonDistribution.of(3).survivalProbability(8), weights(law, 9, new Exposures(law.channels())), 0.05);
    }

    @Test
    void burstsFindARareAndHugeJumpAndTheFitLearnsItsRate() {
        JumpProcess process = arrivals("1e-6", Optional.of(new Equations.Start.Normal(0, 1)));
        TiltedWalk.Law law = law(process, new RateTilt(List.of(), null, 22, false));
        Exposures sample = new Exposures(law.channels());
        double exact = 2e-6 * NormalTail.probability(4);
        assertMean(exact, weights(law, 4, sample), 0.25);
        TiltedWalk.Law fitted = law(process, new RateTilt(TiltFit.of(law.channels(), sample), null, 22, false));
        assertMean(exact, weights(fitted, 4, new Exposures(law.channels())), 0.03);
    }

    /** Each rate gives two arrivals on average. Reading the rate in the middles of 200 equal stretches would miss each pulse. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "1",
                "0.9 + if(t > 1.999, 200, 0)",
                "0.1 + if(t > 1.301 and t < 1.302, 1800, 0)",
                "0.5 + 1e4/sqrt(3.14159265)*exp(-((t - 0.7)/1e-4)^2)"
            })
    void theBackwardEquationGivesATiltWithLittleVariance(String rate) {
        JumpProcess process = arrivals(rate, Optional.empty());
        TiltedWalk.Law plain = law(process, new RateTilt(List.of(), null, 30, false));
        Projection.Target target = new Projection.Target() {
            @Override
            public double[] heights() {
                return new double[] {14};
            }

            @Override
            public double height(double[] state) {
                return state[0];
            }

            @Override
            public boolean falls(double[] state) {
                return false;
            }

            @Override
            public double from() {
                return STEPS;
            }
        };
        Projection solved = Projection.of(plain.channels(), plain.covariates(), target, 1_000)
                .orElseThrow();
        assertTrue(solved.complete());
        assertMean(
                PoissonDistribution.of(2).survivalProbability(13),
                weights(law(process, new RateTilt(List.of(), solved, 40, true)), 14, new Exposures(plain.channels())),
                0.015);
        assertTrue(
                Projection.of(plain.channels(), plain.covariates(), target, 5).isEmpty());
    }
}
