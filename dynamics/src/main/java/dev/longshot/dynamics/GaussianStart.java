package dev.longshot.dynamics;

import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Initial states: a centre plus independent normal noise on every value. */
record GaussianStart(double[] centre, double noise) {
    GaussianStart {
        centre = centre.clone();
        for (double value : centre) {
            Parameters.finite("the initial state", value);
        }
        if (Parameters.finite("the initial noise", noise) < 0) {
            throw new IllegalArgumentException("the initial noise must not be negative, but is " + noise);
        }
    }

    GaussianStart centredOn(double[] state) {
        if (state.length != centre.length) {
            throw new IllegalArgumentException(
                    "the initial state has " + state.length + " values, but the system has " + centre.length);
        }
        return new GaussianStart(state, noise);
    }

    double[] draw(Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        double[] state = centre.clone();
        for (int j = 0; j < state.length; j++) {
            state[j] += noise * normal.sample();
        }
        return state;
    }

    /** The state for one standard normal score on each value. */
    double[] at(double[] scores) {
        double[] state = centre.clone();
        for (int j = 0; j < state.length; j++) {
            state[j] += noise * scores[j];
        }
        return state;
    }
}
