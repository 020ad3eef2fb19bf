package dev.longshot.models.internal.engine;

/** A rectifier's passes without the Vector API. */
final class PlainRectifiers extends HostRectifiers {
    private interface Visitor {
        void visit(int channel, int index);
    }

    @Override
    void addMoments(ActivationLayout shape, Buffer input, double[] centres, double[] sums, double[] squares) {
        each(shape, (channel, i) -> {
            double centred = get(input, i) - centres[channel];
            sums[channel] += centred;
            squares[channel] += centred * centred;
        });
    }

    @Override
    void apply(Affine affine, Buffer input, Buffer output) {
        each(affine.shape(), (channel, i) -> {
            double z = scaled(affine, channel, get(input, i));
            output.set(i, gain(affine, z) * z);
        });
    }

    @Override
    void addSlopes(Affine affine, Buffer input, Buffer outputGradient, Slopes sums) {
        each(affine.shape(), (channel, i) -> {
            double z = scaled(affine, channel, get(input, i));
            double dz = gain(affine, z) * get(outputGradient, i);
            sums.shifts()[channel] += dz;
            sums.overlaps()[channel] += dz * (get(input, i) - affine.means()[channel]);
            sums.negatives()[channel] += get(outputGradient, i) * Math.min(z, 0);
        });
    }

    @Override
    void propagate(
            Affine affine, double[] tilts, double[] lifts, Buffer input, Buffer outputGradient, Buffer inputGradient) {
        each(affine.shape(), (channel, i) -> {
            double x = get(input, i);
            double dz = gain(affine, scaled(affine, channel, x)) * get(outputGradient, i);
            inputGradient.set(i, affine.factors()[channel] * dz + tilts[channel] * x + lifts[channel]);
        });
    }

    private static double scaled(Affine affine, int channel, double x) {
        return affine.factors()[channel] * x + affine.shifts()[channel];
    }

    private static double gain(Affine affine, double z) {
        return z < 0 ? affine.slope() : 1;
    }

    private static double get(Buffer buffer, int index) {
        return buffer.get(index);
    }

    private static void each(ActivationLayout shape, Visitor visitor) {
        for (int row = 0; row < shape.blocks() * shape.features(); row++) {
            int channel = row % shape.channels();
            int samples =
                    Math.min(ActivationLayout.LANES, shape.batch() - row / shape.features() * ActivationLayout.LANES);
            for (int lane = 0; lane < samples; lane++) {
                visitor.visit(channel, row * ActivationLayout.LANES + lane);
            }
        }
    }
}
