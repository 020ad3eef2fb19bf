package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;
import static dev.longshot.benchmarks.problems.Numbers.rounded;

import dev.longshot.benchmarks.problems.Definition.Variable;
import dev.longshot.dynamics.formula.Equations.Scheme;

/** A variable that plays no part in the observable. */
public enum Bystander {
    /** A fixed number. */
    CONSTANT,
    /** An uncertain number, from 1e4 to 1e10. */
    LARGE,
    /** One driven by noise. That needs Euler's steps, so under another scheme it swings from a random start instead. */
    NOISY;

    Variable variable(String name, Clock clock, Dice dice) {
        double size = dice.logBetween(1e4, 1e10);
        double rate = rounded(dice.between(0.5, 5) / clock.horizon(), 3);
        double noise = dice.logBetween(0.1, 100);
        return switch (this) {
            case CONSTANT -> Variable.of(name, Law.fixed(dice.signed(0.1, 100)), "0");
            case LARGE -> Variable.of(name, new Law.Normal(size, rounded(size * dice.logBetween(1e-3, 0.1), 3)), "0");
            case NOISY ->
                clock.scheme() == Scheme.EULER
                        ? Variable.of(name, Law.fixed(0), formula("-%s*%s", rate, name))
                                .noisy(Numbers.text(noise))
                        : Variable.of(name, new Law.Normal(0, noise), formula("%s*cos(%s*t)*%s", rate, 2 * rate, name));
        };
    }
}
