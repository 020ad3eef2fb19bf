package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.formula.Equations.Scheme;
import dev.longshot.sampling.Event.Side;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;

/** The random choices that make one problem. Real numbers have three digits, so that a configuration can be read. */
final class Dice {
    static final int MIN_STEPS = 10;
    static final int MAX_STEPS = 500;

    private final UniformRandomProvider random;

    Dice(Seed seed) {
        random = seed.random();
    }

    double between(double low, double high) {
        return Numbers.rounded(random.nextDouble(low, high), 3);
    }

    double logBetween(double low, double high) {
        return Numbers.rounded(low * StrictMath.pow(high / low, random.nextDouble()), 3);
    }

    /** A size between two, with either sign. */
    double signed(double low, double high) {
        return (chance(0.5) ? 1 : -1) * between(low, high);
    }

    /** Both ends are included. */
    int count(int low, int high) {
        return random.nextInt(low, high + 1);
    }

    int steps(int fewest) {
        return (int) Math.round(logBetween(Math.max(fewest, MIN_STEPS), MAX_STEPS));
    }

    /** A grid of two-digit steps to about a horizon, or short of it if they would be longer than a limit. */
    Clock clock(Scheme scheme, int fewest, double horizon, double longest) {
        int steps = steps(fewest);
        return new Clock(scheme, Numbers.rounded(Math.min(horizon / steps, longest), 2), steps);
    }

    boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    <T> T oneOf(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }

    Scheme scheme() {
        return oneOf(List.of(Scheme.values()));
    }

    Side side() {
        return chance(0.6) ? Side.UPPER : Side.LOWER;
    }
}
