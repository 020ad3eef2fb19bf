package dev.longshot.sampling;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * A Markov chain on noises with the density exp(−½|g|² + λQ(g)), by Hybrid Monte Carlo. The Gaussian part is integrated
 * exactly, as a rotation, so the step need not shrink with the number of values (Beskos et al., 2011).
 */
final class HybridChain {
    /** Gradients per trajectory. */
    static final int LEAPS = 4;

    private static final double WANTED_ACCEPTANCE = 0.7;

    /** A quarter turn draws the Gaussian part afresh. */
    private static final double LONGEST = Math.PI / 2 / LEAPS;

    private final AdditiveNoise system;
    private final double multiplier;
    private final UniformRandomProvider random;
    private final ContinuousSampler normal;
    private double[] noise;
    private double[] gradient;
    private double value;
    private double angle = LONGEST / 2;
    private long blowUps;

    /** Starts at the instanton with that multiplier. */
    HybridChain(AdditiveNoise system, Instanton instanton, Seed seed) {
        this.system = system;
        multiplier = instanton.multiplier();
        random = seed.random();
        normal = ZigguratSampler.NormalizedGaussian.of(random);
        double[] control = instanton.controls().get(0);
        gradient = new double[control.length];
        noise = control.clone();
        Arrays.setAll(noise, i -> control[i] + normal.sample());
        value = system.gradient(noise, gradient);
        if (!Double.isFinite(value)) {
            throw new BlowUpException(value, system.steps() * system.timeStep());
        }
    }

    Packet write(Packet packet) {
        return packet.add(noise)
                .add(gradient)
                .add(value, angle, (double) blowUps)
                .addRandom(random);
    }

    /** Moves to where the chain stood at a {@link #write}. */
    void read(Packet packet) {
        noise = packet.next();
        gradient = packet.next();
        double[] numbers = packet.next();
        value = numbers[0];
        angle = numbers[1];
        blowUps = (long) numbers[2];
        packet.nextRandom(random);
    }

    long blowUps() {
        return blowUps;
    }

    /** One trajectory, and the observable after it. The step may adapt only while the chain is burning in. */
    double next(boolean adapting) {
        double[] g = noise.clone();
        double[] slope = gradient.clone();
        double[] p = new double[g.length];
        for (int i = 0; i < p.length; i++) {
            p[i] = normal.sample();
        }
        double before = energy(g, p, value);
        double step = angle * random.nextDouble(0.8, 1.2);
        double cos = StrictMath.cos(step);
        double sin = StrictMath.sin(step);
        double reached = value;
        for (int leap = 0; leap < LEAPS; leap++) {
            double push = multiplier * (leap == 0 ? step / 2 : step);
            for (int i = 0; i < g.length; i++) {
                double pushed = p[i] + push * slope[i];
                p[i] = cos * pushed - sin * g[i];
                g[i] = cos * g[i] + sin * pushed;
            }
            reached = system.gradient(g, slope);
        }
        Arrays.setAll(p, i -> p[i] + multiplier * step / 2 * slope[i]);
        double gain = before - energy(g, p, reached);
        double chance = Double.isFinite(gain) ? Math.min(1, StrictMath.exp(gain)) : 0;
        blowUps += Double.isFinite(reached) ? 0 : 1;
        if (random.nextDouble() < chance) {
            noise = g;
            gradient = slope;
            value = reached;
        }
        if (adapting) {
            angle = Math.min(LONGEST, angle * StrictMath.exp(0.2 * (chance - WANTED_ACCEPTANCE)));
        }
        return value;
    }

    private double energy(double[] g, double[] p, double observable) {
        return (Instantons.dot(g, g) + Instantons.dot(p, p)) / 2 - multiplier * observable;
    }
}
