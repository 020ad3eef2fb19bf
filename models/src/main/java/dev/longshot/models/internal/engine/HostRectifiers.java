package dev.longshot.models.internal.engine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The algebra of a rectifier's channels, on the CPU. A subclass has the passes over the batch. */
abstract sealed class HostRectifiers implements Rectifiers permits PlainRectifiers, VectorRectifiers {
    /** For each channel, z = factor·x + shift is what is rectified, and x has this mean. */
    record Affine(ActivationLayout shape, double[] factors, double[] shifts, double[] means, double slope) {}

    /** For each channel, the sums of dz, of dz·(x − mean) and of dy·min(z, 0). */
    record Slopes(double[] shifts, double[] overlaps, double[] negatives) {
        Slopes(int channels) {
            this(new double[channels], new double[channels], new double[channels]);
        }
    }

    /** Adds each channel's sums of x − centre, and of its square. */
    abstract void addMoments(ActivationLayout shape, Buffer input, double[] centres, double[] sums, double[] squares);

    abstract void apply(Affine affine, Buffer input, Buffer output);

    abstract void addSlopes(Affine affine, Buffer input, Buffer outputGradient, Slopes sums);

    /** dx = factor·dz + tilt·x + lift. */
    abstract void propagate(
            Affine affine, double[] tilts, double[] lifts, Buffer input, Buffer outputGradient, Buffer inputGradient);

    @Override
    public final void measure(Unit unit, Buffer input, double blend) {
        ActivationLayout shape = unit.shape();
        int channels = shape.channels();
        // Any one value is near enough to the mean for the squares to keep their digits.
        double[] centres = new double[channels];
        Arrays.setAll(centres, channel -> input.get(shape.index(0, channel)));
        double[] sums = new double[channels];
        double[] squares = new double[channels];
        addMoments(shape, input, centres, sums, squares);
        double count = (double) shape.positions() * shape.batch();
        Buffer statistics = unit.statistics();
        Buffer stored = unit.parameters().slice(2 * channels, 2 * channels);
        for (int channel = 0; channel < channels; channel++) {
            double offset = sums[channel] / count;
            double mean = centres[channel] + offset;
            double variance = Math.max(0, squares[channel] / count - offset * offset);
            statistics.set(channel, mean);
            statistics.set(channels + channel, 1 / Math.sqrt(variance + EPSILON));
            if (blend > 0) {
                stored.add(channel, blend * (mean - stored.get(channel)));
                stored.add(channels + channel, blend * (variance - stored.get(channels + channel)));
            }
        }
    }

    @Override
    public final void rectify(Unit unit, Buffer input, Buffer output) {
        apply(affine(unit), input, output);
    }

    @Override
    public final void backward(
            Unit unit, Buffer input, Buffer outputGradient, Buffer inputGradient, @Nullable Buffer gradient) {
        ActivationLayout shape = unit.shape();
        int channels = shape.channels();
        Affine affine = affine(unit);
        Slopes sums = new Slopes(channels);
        if (unit.normalised() || gradient != null) {
            addSlopes(affine, input, outputGradient, sums);
        }
        double count = (double) shape.positions() * shape.batch();
        double[] tilts = new double[channels];
        double[] lifts = new double[channels];
        for (int channel = 0; unit.normalised() && channel < channels; channel++) {
            double inverse = unit.statistics().get(channels + channel);
            double share = affine.factors()[channel] / count;
            tilts[channel] = -share * inverse * inverse * sums.overlaps()[channel];
            lifts[channel] = -share * sums.shifts()[channel] - tilts[channel] * affine.means()[channel];
            if (gradient != null) {
                gradient.add(channel, inverse * sums.overlaps()[channel]);
                gradient.add(channels + channel, sums.shifts()[channel]);
            }
        }
        if (gradient != null) {
            gradient.add(gradient.length() - 1, Arrays.stream(sums.negatives()).sum());
        }
        propagate(affine, tilts, lifts, input, outputGradient, inputGradient);
    }

    private static Affine affine(Unit unit) {
        int channels = unit.shape().channels();
        Buffer parameters = unit.parameters();
        Buffer statistics = unit.statistics();
        double slope = parameters.get(parameters.length() - 1);
        Affine affine =
                new Affine(unit.shape(), new double[channels], new double[channels], new double[channels], slope);
        Arrays.fill(affine.factors(), 1);
        for (int channel = 0; unit.normalised() && channel < channels; channel++) {
            affine.means()[channel] = statistics.get(channel);
            affine.factors()[channel] = parameters.get(channel) * statistics.get(channels + channel);
            affine.shifts()[channel] =
                    parameters.get(channels + channel) - affine.factors()[channel] * affine.means()[channel];
        }
        return affine;
    }
}
