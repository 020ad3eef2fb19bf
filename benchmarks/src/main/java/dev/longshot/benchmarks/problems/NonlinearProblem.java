package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;
import static dev.longshot.benchmarks.problems.Numbers.rounded;

import dev.longshot.benchmarks.problems.Definition.Variable;
import dev.longshot.benchmarks.problems.TransferOperator.Axis;
import dev.longshot.benchmarks.problems.TransferOperator.Grid;
import dev.longshot.dynamics.formula.Equations.Scheme;
import dev.longshot.sampling.Event.Side;
import java.util.List;
import java.util.function.DoubleFunction;

/** A nonlinear equation of one variable with noise, and the grid on which its transfer operator is solved. */
record NonlinearProblem(String description, Definition definition, Grid grid, Side side) {
    /** How far a grid reaches, in deviations of free diffusion. */
    private static final double REACH = 10;

    /** The largest relative kick of one step, σ√dt. A step then crosses 0 with a probability of 1e-22. */
    private static final double KICK = 0.1;

    static NonlinearProblem any(Dice dice, double probability) {
        return switch (dice.count(0, 5)) {
            case 0, 1 -> doubleWell(dice, probability);
            case 2 -> growth(dice);
            case 3 -> population(dice);
            case 4 -> heavyTails(dice);
            default -> washboard(dice);
        };
    }

    Solved solved() {
        TransferOperator law = new TransferOperator(definition, grid, TransferOperator.DENSITY);
        return new Solved(description + " By a transfer operator.", definition, side, level -> law.tail(side, level));
    }

    /** The noise is set so that the event lies in the far well. */
    private static NonlinearProblem doubleWell(Dice dice, double probability) {
        Side side = dice.side();
        // A step is unstable beyond x² = 2 / (rate × dt), which is then over 20.
        double rate = dice.logBetween(0.5, 3);
        Clock clock = dice.clock(Scheme.EULER, 100, dice.between(8, 40) / rate, 0.09 / rate);
        String drift = formula("%s*(x - x^3 + %s)", rate, dice.signed(0.01, 0.1));
        DoubleFunction<NonlinearProblem> withNoise = noise -> new NonlinearProblem(
                "A barrier between two wells, and a long wait.",
                one(-side.sign(), drift, Numbers.text(noise), clock),
                new Grid(Axis.LINEAR, -2.6, 2.6, noise),
                side);
        double crossing = probability * dice.between(1.15, 3);
        double noise = 0.25 * Math.sqrt(rate);
        // By Arrhenius's law, log p is nearly proportional to 1 / σ².
        for (int trial = 0; trial < 5; trial++) {
            double found = withNoise.apply(noise).solved().tail().applyAsDouble(0);
            noise = rounded(noise * Math.sqrt(StrictMath.log(found) / StrictMath.log(crossing)), 4);
        }
        return withNoise.apply(noise);
    }

    private static NonlinearProblem growth(Dice dice) {
        double noise = dice.between(0.3, 1);
        double rate = dice.between(-0.5, 0.5);
        Clock clock = dice.clock(Scheme.EULER, 30, dice.between(0.3, 1.5) / (noise * noise), longestStep(noise));
        double start = dice.logBetween(0.1, 100);
        double reach =
                (REACH + 2) * noise * Math.sqrt(clock.horizon()) + (Math.abs(rate) + noise * noise) * clock.horizon();
        return new NonlinearProblem(
                "Geometric growth.",
                one(start, formula("%s*x", rate), formula("%s*x", noise), clock),
                new Grid(Axis.LOGARITHMIC, StrictMath.log(start) - reach, StrictMath.log(start) + reach, noise),
                dice.side());
    }

    /** The law falls as exp(−2 rate x / σ²), so a run never nears x = 1 / (rate × dt), where a step would cross 0. */
    private static NonlinearProblem population(Dice dice) {
        double noise = dice.between(0.2, 0.55);
        double rate = dice.between(0.8, 1.5);
        Clock clock = dice.clock(Scheme.EULER, 30, dice.between(2, 10), Math.min(0.025, longestStep(noise)));
        return new NonlinearProblem(
                "A population with multiplicative noise.",
                one(dice.between(0.3, 1.2), formula("%s*x*(1 - x)", rate), formula("%s*x", noise), clock),
                new Grid(Axis.LOGARITHMIC, -2 - (REACH + 2) * noise * Math.sqrt(clock.horizon()), 2.6, noise),
                dice.side());
    }

    private static NonlinearProblem heavyTails(Dice dice) {
        double noise = dice.between(0.35, 0.8);
        Clock clock = dice.clock(Scheme.EULER, 40, dice.between(1, 6), longestStep(noise));
        double reach = 1 + REACH * noise * Math.sqrt(clock.horizon());
        double start = dice.between(-0.5, 0.5);
        String drift = formula("-%s*x", dice.between(0.7, 2));
        return new NonlinearProblem(
                "Noise that grows with the state, and so heavy tails.",
                one(start, drift, formula("%s*sqrt(1 + x^2)", noise), clock),
                new Grid(Axis.HYPERBOLIC, -reach, reach, noise),
                dice.side());
    }

    private static NonlinearProblem washboard(Dice dice) {
        double noise = dice.between(0.5, 1.1);
        double tilt = dice.signed(0.01, 0.25);
        Clock clock = dice.clock(Scheme.EULER, 50, dice.between(5, 40), 0.12);
        double reach = 2 * Math.PI + Math.abs(tilt) * clock.horizon() + REACH * noise * Math.sqrt(clock.horizon());
        return new NonlinearProblem(
                "Slips in a tilted periodic potential.",
                one(0, formula("%s - %s*sin(x)", tilt, dice.between(0.7, 1.4)), Numbers.text(noise), clock),
                new Grid(Axis.LINEAR, -reach, reach, noise),
                dice.side());
    }

    private static double longestStep(double noise) {
        return KICK * KICK / (noise * noise);
    }

    private static Definition one(double start, String drift, String diffusion, Clock clock) {
        return new Definition(List.of(Variable.of("x", Law.fixed(start), drift).noisy(diffusion)), "x", clock);
    }
}
