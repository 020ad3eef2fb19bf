package dev.longshot.benchmarks.problems;

import static dev.longshot.benchmarks.problems.Numbers.formula;
import static dev.longshot.benchmarks.problems.Numbers.product;

import dev.longshot.dynamics.formula.Equations.Start;
import dev.longshot.models.design.Input;

/** The distribution of an initial value, in the terms of a configuration. */
public sealed interface Law {
    /** What a configuration's reader makes of it. */
    Start start();

    /** Its entry under {@code initial}. */
    String yaml();

    /** The law of the value times a positive factor. */
    Law times(double factor);

    /** A fixed value. */
    static Law fixed(double value) {
        return new Normal(value, 0);
    }

    /** A normal value; with no deviation, a fixed one. */
    record Normal(double mean, double deviation) implements Law {
        @Override
        public Start start() {
            return new Start.Normal(mean, deviation);
        }

        @Override
        public String yaml() {
            return deviation == 0
                    ? Numbers.text(mean)
                    : formula("{distribution: normal, mean: %s, sd: %s}", mean, deviation);
        }

        @Override
        public Law times(double factor) {
            return new Normal(product(mean, factor), product(deviation, factor));
        }
    }

    /** A uniform value. */
    record Uniform(double min, double max) implements Law {
        @Override
        public Start start() {
            return new Start.Other(Input.uniform("start", min, max)::quantile);
        }

        @Override
        public String yaml() {
            return formula("{distribution: uniform, min: %s, max: %s}", min, max);
        }

        @Override
        public Law times(double factor) {
            return new Uniform(product(min, factor), product(max, factor));
        }
    }

    /** A value whose logarithm is normal, with this mean and deviation. */
    record Lognormal(double mu, double sigma) implements Law {
        @Override
        public Start start() {
            return new Start.Other(Input.lognormal("start", mu, sigma)::quantile);
        }

        @Override
        public String yaml() {
            return formula("{distribution: lognormal, mu: %s, sigma: %s}", mu, sigma);
        }

        @Override
        public Law times(double factor) {
            return new Lognormal(mu + StrictMath.log(factor), sigma);
        }
    }

    /** A normal value, given that it lies between two bounds. */
    record Truncated(double mean, double deviation, double min, double max) implements Law {
        @Override
        public Start start() {
            return new Start.Other(Input.normal("start", mean, deviation).truncated(min, max)::quantile);
        }

        @Override
        public String yaml() {
            return formula("{distribution: truncated, mean: %s, sd: %s, min: %s, max: %s}", mean, deviation, min, max);
        }

        @Override
        public Law times(double factor) {
            return new Truncated(
                    product(mean, factor), product(deviation, factor), product(min, factor), product(max, factor));
        }
    }
}
