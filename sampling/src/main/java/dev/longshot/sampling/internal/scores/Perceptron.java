package dev.longshot.sampling.internal.scores;

import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A perceptron: a linear term, plus one hidden layer of squareplus units, (x + √(x² + 1))/2. It is far too small for ND4J to pay, which
 * the library also does not depend on. Its arithmetic is exact or correctly rounded, so its bits are the same on every machine.
 *
 * @param weights for each hidden unit its inputs' weights, its bias and its output's weight; then the linear term's, in the same layout
 */
public record Perceptron(int inputs, double[] weights) {
    private static final int HIDDEN = 16;
    private static final int BATCH = 32;
    private static final double RATE = 0.02;
    /** Pulls the weights of inputs that say nothing back to 0. */
    private static final double DECAY = 0.002;
    /** Adam forgets the squares of gradients slowly, because the rare large labels are the ones that matter. */
    private static final double FORGETTING = 0.003;
    /** One label cannot pull harder than this. */
    private static final double LARGEST_RATIO = 100;

    public static Perceptron random(int inputs, double level, Seed seed) {
        UniformRandomProvider random = seed.random();
        int stride = inputs + 2;
        double[] weights = new double[(HIDDEN + 1) * stride];
        for (int i = 0; i < HIDDEN * stride; i++) {
            weights[i] = random.nextDouble(-1, 1)
                    * (i % stride == inputs + 1 ? 0.05 : i % stride == inputs ? 2 : 2 / Math.sqrt(inputs));
        }
        weights[HIDDEN * stride + inputs] = level;
        return new Perceptron(inputs, weights);
    }

    public double value(double[] features) {
        double value = sum(HIDDEN, features);
        for (int unit = 0; unit < HIDDEN; unit++) {
            double sum = sum(unit, features);
            value += weights[unit * (inputs + 2) + inputs + 1] * (sum + Math.sqrt(sum * sum + 1)) / 2;
        }
        return value;
    }

    /**
     * The {@link #value} of many points, in loops that the JVM vectorises.
     *
     * @param columns one for each input
     * @param sums room to work in
     */
    public void values(double[][] columns, int count, double[] values, double[] sums) {
        sums(HIDDEN, columns, count, values);
        for (int unit = 0; unit < HIDDEN; unit++) {
            sums(unit, columns, count, sums);
            double weight = weights[unit * (inputs + 2) + inputs + 1];
            for (int i = 0; i < count; i++) {
                values[i] += weight * (sums[i] + Math.sqrt(sums[i] * sums[i] + 1)) / 2;
            }
        }
    }

    private void sums(int unit, double[][] columns, int count, double[] sums) {
        Arrays.fill(sums, 0, count, weights[unit * (inputs + 2) + inputs]);
        for (int j = 0; j < inputs; j++) {
            double weight = weights[unit * (inputs + 2) + j];
            double[] column = columns[j];
            for (int i = 0; i < count; i++) {
                sums[i] += weight * column[i];
            }
        }
    }

    /**
     * A copy that Adam has trained further, towards the logarithm of the mean of exp(label). The loss is the gamma deviance, for
     * which a relative error counts the same however small that mean is.
     */
    public Perceptron trained(double[][] features, double[] labels, int batches, UniformRandomProvider random) {
        Perceptron next = new Perceptron(inputs, weights.clone());
        double[] first = new double[weights.length];
        double[] second = new double[weights.length];
        double[] gradient = new double[weights.length];
        double fading = 1;
        for (int batch = 0; batch < batches; batch++) {
            Arrays.fill(gradient, 0);
            for (int i = 0; i < BATCH; i++) {
                int sample = random.nextInt(labels.length);
                next.addSlope(
                        features[sample],
                        1 - Math.min(LARGEST_RATIO, StrictMath.exp(labels[sample] - next.value(features[sample]))),
                        gradient);
            }
            fading *= 1 - FORGETTING;
            double rate = RATE * (1 - (double) batch / batches);
            for (int w = 0; w < gradient.length; w++) {
                double slope = gradient[w] / BATCH + (w % (inputs + 2) == inputs ? 0 : DECAY * next.weights[w]);
                first[w] += 0.1 * (slope - first[w]);
                second[w] += FORGETTING * (slope * slope - second[w]);
                next.weights[w] -= rate * first[w] / (Math.sqrt(second[w] / (1 - fading)) + 1e-6);
            }
        }
        return next;
    }

    private void addSlope(double[] features, double error, double[] gradient) {
        for (int unit = 0; unit <= HIDDEN; unit++) {
            int offset = unit * (inputs + 2);
            double pull = error;
            if (unit < HIDDEN) {
                double sum = sum(unit, features);
                double root = Math.sqrt(sum * sum + 1);
                gradient[offset + inputs + 1] += error * (sum + root) / 2;
                pull *= weights[offset + inputs + 1] * (1 + sum / root) / 2;
            }
            for (int j = 0; j < inputs; j++) {
                gradient[offset + j] += pull * features[j];
            }
            gradient[offset + inputs] += pull;
        }
    }

    private double sum(int unit, double[] features) {
        int offset = unit * (inputs + 2);
        double sum = weights[offset + inputs];
        for (int j = 0; j < inputs; j++) {
            sum += weights[offset + j] * features[j];
        }
        return sum;
    }
}
