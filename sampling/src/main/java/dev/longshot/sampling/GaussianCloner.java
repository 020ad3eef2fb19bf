package dev.longshot.sampling;

import dev.longshot.dynamics.Seed;
import java.util.List;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Random cloning: independent normal noise on every value of the state. */
record GaussianCloner(double deviation) implements Cloner<double[]> {
    GaussianCloner {
        if (!(deviation >= 0 && Double.isFinite(deviation))) {
            throw new IllegalArgumentException("the clone noise must be finite and not negative, but is " + deviation);
        }
    }

    @Override
    public boolean separable() {
        return true;
    }

    @Override
    public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
        ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(seed.random());
        long count = 0;
        double distance = 0;
        for (Brood<double[]> brood : broods) {
            for (double[] clone : brood.clones()) {
                double squares = 0;
                for (int j = 0; j < clone.length; j++) {
                    double noise = deviation * normal.sample();
                    clone[j] += noise;
                    squares += noise * noise;
                }
                count++;
                distance += Math.sqrt(squares);
            }
        }
        return List.of(new Clones(Clones.Origin.NOISE, count, distance));
    }
}
