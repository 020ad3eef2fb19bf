package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/**
 * An event whose answer is known, as a configuration. Those along the path are made here, and others in {@link CauseProblems}.
 *
 * @param kind one of {@link #KINDS}
 * @param sections those of the system and the event
 * @param truth the probability under the discrete scheme, or the return time, to 0.5% or better
 */
public record PathProblem(String kind, String sections, double threshold, double truth) {
    /** The kinds of problem, which are equally frequent. */
    public static final List<String> KINDS = List.of("passage", "transition", "hidden", "mean", "return-time", "jumps");

    private static final int BISECTIONS = 14;

    /** The problem of a seed, with a probability from about 1e-9 to 1e-4. */
    public static PathProblem generate(Seed seed) {
        return generate(seed, new Dice(seed.child("probability")).logBetween(1e-9, 1e-4));
    }

    /** The same system, with a probability near this one. */
    static PathProblem generate(Seed seed, double probability) {
        Dice dice = new Dice(seed.child("system"));
        String kind = new Dice(seed.child("kind")).oneOf(KINDS);
        return switch (kind) {
            case "passage", "return-time" -> passage(kind, dice, probability);
            case "transition", "hidden" -> transition(kind, dice, probability);
            case "mean" -> mean(dice, probability);
            default -> jumps(dice, probability);
        };
    }

    /** Whether the truth is a return time. */
    public boolean timed() {
        return kind.equals("return-time");
    }

    /** The whole configuration, with the truth in a comment. */
    public String yaml(long budget) {
        return "# " + kind + "\n# truth: " + Numbers.text(threshold) + "=" + String.format(Locale.ROOT, "%.4e", truth)
                + (timed() ? "\n# field: return_time\n" : "\n") + sections + "estimator: {budget: " + budget + "}\n";
    }

    /** A level within the horizon, in a well that stiffens or softens. The observable has any unit, and either sign. */
    private static PathProblem passage(String kind, Dice dice, double probability) {
        double rate = dice.logBetween(0.3, 3);
        double noise = dice.logBetween(0.3, 2);
        double spread = noise / Math.sqrt(2 * rate);
        boolean stiff = dice.chance(0.5);
        double bend = stiff ? Numbers.rounded(dice.between(0, 0.05) / (spread * spread), 2) : dice.between(0, 0.5);
        double dt = Numbers.rounded(dice.between(0.03, 0.1) / rate, 2);
        int steps = (int) ((kind.equals("passage") ? dice.between(2, 25) : dice.between(20, 35)) / rate / dt);
        DoubleUnaryOperator drift = x -> -rate * (x + bend * (stiff ? x * x * x : spread * Math.tanh(x / spread)));
        PassageLaw law = new PassageLaw(drift, noise, dt, 0, -8 * spread);
        double level =
                Numbers.rounded(solve(at -> law.to(at, steps, 2).probability(), spread, 8 * spread, probability), 4);
        PassageLaw.Steps found = law.to(level, steps, PassageLaw.DENSITY);
        double unit = (dice.chance(0.4) ? -1 : 1) * Double.parseDouble("1e" + dice.count(-4, 4));
        double threshold = Numbers.product(unit, level);
        String bent = stiff ? "x^3" : formula("%s*tanh(x/%s)", spread, spread);
        double horizon = Numbers.product(dt, steps);
        String system = formula(
                "system: {type: equations, initial: {x: 0}, drift: {x: \"-%s*(x + %s*%s)\"}, diffusion: {x: \"%s\"}, observable: \"%s*x\", dt: %s, horizon: %s}\n",
                rate, bend, bent, noise, unit, dt, horizon);
        boolean timed = kind.equals("return-time");
        String event = formula(
                "event: {of: any-time, tail: %s, thresholds: [%s]%s}\n",
                unit > 0 ? "upper" : "lower", threshold, timed ? ", return_times: true" : "");
        double truth = timed ? dt * found.left()[steps - 1] / found.hits()[steps - 1] : found.probability();
        return new PathProblem(kind, system + event, threshold, truth);
    }

    /** From one well to another. In the hidden kind the wells lie along x − y, of which the observable, x, tells little. */
    private static PathProblem transition(String kind, Dice dice, double probability) {
        double tilt = dice.signed(0, 0.08);
        double dt = dice.between(0.02, 0.05);
        double start = dice.between(-0.9, -0.75);
        DoubleFunction<PassageLaw> law = noise -> new PassageLaw(x -> x - x * x * x + tilt, noise, dt, start, -1);
        int steps = (int) (40 / dt);
        DoubleUnaryOperator byInverseNoise =
                inverse -> law.apply(1 / inverse).to(0.8, steps / 2, 2).probability();
        double noise = Numbers.rounded(1 / solve(byInverseNoise, 0.5, 8, probability), 3);
        double truth = law.apply(noise).to(0.8, steps, PassageLaw.DENSITY).probability();
        String clock = formula(
                "dt: %s%s}\n", dt, dice.chance(0.5) ? "" : formula(", horizon: %s", Numbers.product(dt, steps)));
        if (kind.equals("transition")) {
            String system = formula(
                    "system: {type: equations, initial: {x: %s}, drift: {x: \"x - x^3 + %s\"}, diffusion: {x: \"%s\"}, observable: x, ",
                    start, tilt, noise);
            String event = "event: {of: any-time, before: -1, thresholds: [0.8]}\n";
            return new PathProblem(kind, system + clock + event, 0.8, truth);
        }
        double rate = dice.logBetween(0.3, 3);
        double other = Numbers.rounded(noise * dice.logBetween(0.5, 4), 3);
        String system = formula(
                "system: {type: equations, initial: {x: %s, y: 0}, drift: {x: \"(x-y) - (x-y)^3 + %s - %s*y\", y: \"-%s*y\"}, diffusion: {x: {a: \"%s\", b: \"%s\"}, y: {b: \"%s\"}}, observable: x, ",
                start, tilt, rate, rate, noise, other, other);
        String event = "event: {of: any-time, reach: \"x - y >= 0.8\", before: \"x - y <= -1\"}\n";
        return new PathProblem(kind, system + clock + event, 0, truth);
    }

    /** The mean position of a damped oscillator, which is normal. Its randomness is noise, or its start alone. */
    private static PathProblem mean(Dice dice, double probability) {
        double stiffness = dice.logBetween(0.3, 3);
        double damping = dice.logBetween(0.5, 3);
        boolean noisy = dice.chance(0.75);
        double noise = noisy ? dice.logBetween(0.3, 2) : 0;
        double dt = dice.between(0.04, 0.1);
        int steps = noisy ? dice.count(50, 600) : dice.count(20, 100);
        int first = dice.chance(0.4) ? dice.count(1, steps / 2) : 0;
        // The mean's slopes by the position and the velocity, carried back from the horizon.
        double byPosition = 0;
        double byVelocity = 0;
        double variance = 0;
        for (int step = steps; step > 0; step--) {
            byPosition += step > first ? 1.0 / (steps - first) : 0;
            variance += noise * noise * dt * byVelocity * byVelocity;
            double earlier = byPosition - dt * stiffness * byVelocity;
            byVelocity = dt * byPosition + (1 - dt * damping) * byVelocity;
            byPosition = earlier;
        }
        Gaussian law =
                new Gaussian(byPosition, Math.sqrt(variance + byPosition * byPosition + byVelocity * byVelocity));
        Event.Side side = dice.side();
        double threshold = Numbers.rounded(
                law.mean() + side.sign() * law.deviation() * Gaussian.STANDARD.inverseSurvivalProbability(probability),
                4);
        String diffusion = noisy ? formula("diffusion: {v: \"%s\"}, ", noise) : "";
        double horizon = Numbers.product(dt, steps);
        String system = formula(
                "system: {type: equations, initial: {x: {distribution: normal, mean: 1, sd: 1}, v: {distribution: normal, mean: 0, sd: 1}}, drift: {x: v, v: \"-%s*x - %s*v\"}, %sscheme: euler, observable: x, dt: %s, horizon: %s}\n",
                stiffness, damping, diffusion, dt, horizon);
        String event = formula(
                "event: {of: mean, from: %s, tail: %s, thresholds: [%s]}\n",
                Numbers.product(dt, first), side.name().toLowerCase(Locale.ROOT), threshold);
        return new PathProblem("mean", system + event, threshold, law.tail(side, threshold));
    }

    /** A queue with several servers fills before it empties. That is the gambler's ruin. */
    private static PathProblem jumps(Dice dice, double probability) {
        double service = dice.logBetween(0.01, 100);
        int servers = dice.count(1, 4);
        double arrival = Numbers.rounded(service * servers * dice.between(0.3, 0.75), 3);
        double odds = 1;
        double sum = 1;
        int level = 1;
        for (; sum < 1 / probability; level++) {
            odds *= service * Math.min(level, servers) / arrival;
            sum += odds;
        }
        String system = formula(
                "system: {type: equations, initial: {n: 1}, jumps: [{rate: %s, change: {n: 1}}, {rate: \"%s*if(n < %s, n, %s)\", change: {n: -1}}], observable: n}\n",
                arrival, service, servers, servers);
        String event = formula("event: {of: any-time, before: 0, thresholds: [%s]}\n", level);
        return new PathProblem("jumps", system + event, level, 1 / sum);
    }

    /** Where a falling function has a value. */
    static double solve(DoubleUnaryOperator falling, double from, double to, double value) {
        double low = from;
        double high = to;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = (low + high) / 2;
            if (falling.applyAsDouble(middle) > value) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
