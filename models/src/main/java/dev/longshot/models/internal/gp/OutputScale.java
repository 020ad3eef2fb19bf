package dev.longshot.models.internal.gp;

import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;

/** The map from outputs to what the Gaussian process models: the output or its logarithm, standardised. */
public record OutputScale(boolean logarithmic, double mean, double deviation) {
    public static OutputScale of(double[] outputs, boolean logarithmic) {
        double[] values = logarithmic ? Vectors.map(outputs, Math::log) : outputs;
        double mean = Arrays.stream(values).map(value -> value / values.length).sum();
        // Dividing by the largest gap first keeps the squares of 1e-200 and of 1e200 finite.
        double widest =
                Arrays.stream(values).map(value -> Math.abs(value - mean)).max().orElseThrow();
        double squares = Arrays.stream(values)
                .map(value -> Math.pow((value - mean) / widest, 2))
                .sum();
        return new OutputScale(logarithmic, mean, widest * Math.sqrt(squares / values.length));
    }

    public double standardised(double output) {
        return ((logarithmic ? Math.log(output) : output) - mean) / deviation;
    }

    public double natural(double standardised) {
        double value = mean + deviation * standardised;
        return logarithmic ? Math.exp(value) : value;
    }

    /** The derivative of {@link #natural}, at an output. */
    public double slope(double output) {
        return logarithmic ? deviation * output : deviation;
    }
}
