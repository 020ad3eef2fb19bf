package dev.longshot.models.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Convolutions without the Vector API. Each channel is gathered into one long row, whose loops the compiler can vectorise. */
final class PlainProducts implements Products {
    @Override
    public void convolve(Stencil stencil, Buffer parameters, Buffer input, Finish finish, Buffer output) {
        ActivationLayout shape = stencil.output();
        double[] weights = parameters.read();
        double[][] sums = new double[shape.channels()][shape.positions() * shape.batch()];
        for (int filter = 0; filter < sums.length; filter++) {
            Arrays.fill(sums[filter], weights[stencil.weights() + filter]);
        }
        for (int row = 0; row < stencil.weights() / sums.length; row++) {
            double[] values = tapped(stencil, input, row);
            for (int filter = 0; filter < sums.length; filter++) {
                addScaled(weights[row * sums.length + filter], values, sums[filter]);
            }
        }
        Buffer skip = finish.skip();
        for (int filter = 0; filter < sums.length; filter++) {
            double[] values = sums[filter];
            Arrays.setAll(values, i -> values[i] < 0 ? finish.slope() * values[i] : values[i]);
            if (skip != null) {
                addScaled(1, gather(skip, shape, filter, shape.positions(), position -> position), values);
            }
            scatter(values, shape, filter, output);
        }
    }

    @Override
    public void toInput(Stencil stencil, Buffer parameters, Buffer outputGradient, Buffer inputGradient) {
        ActivationLayout shape = stencil.input();
        double[] weights = parameters.read();
        double[][] sums = new double[shape.channels()][shape.positions() * shape.batch()];
        for (int row = 0; row < stencil.taps() * stencil.filters(); row++) {
            int tap = row / stencil.filters();
            int filter = row % stencil.filters();
            double[] slopes = gather(
                    outputGradient,
                    stencil.output(),
                    filter,
                    shape.positions(),
                    position -> stencil.target(position, tap));
            for (int channel = 0; channel < sums.length; channel++) {
                addScaled(weights[(tap * sums.length + channel) * stencil.filters() + filter], slopes, sums[channel]);
            }
        }
        for (int channel = 0; channel < sums.length; channel++) {
            scatter(sums[channel], shape, channel, inputGradient);
        }
    }

    @Override
    public void toParameters(Stencil stencil, Buffer input, Buffer outputGradient, Buffer gradient) {
        ActivationLayout shape = stencil.output();
        int filters = shape.channels();
        List<double[]> samples = shape.unpack(outputGradient.read(), shape.batch());
        double[][] slopes = new double[shape.positions() * shape.batch()][];
        for (int i = 0; i < slopes.length; i++) {
            int first = i / shape.batch() * filters;
            slopes[i] = Arrays.copyOfRange(samples.get(i % shape.batch()), first, first + filters);
        }
        double[] ones = new double[slopes.length];
        Arrays.fill(ones, 1);
        for (int row = 0; row < stencil.parameters() / filters; row++) {
            double[] values = row * filters < stencil.weights() ? tapped(stencil, input, row) : ones;
            double[] sums = new double[filters];
            for (int i = 0; i < values.length; i++) {
                addScaled(values[i], slopes[i], sums);
            }
            for (int filter = 0; filter < filters; filter++) {
                gradient.add(row * filters + filter, sums[filter]);
            }
        }
    }

    /** What one tap reads of one channel. */
    private static double[] tapped(Stencil stencil, Buffer input, int row) {
        int channels = stencil.input().channels();
        return gather(
                input,
                stencil.input(),
                row % channels,
                stencil.output().positions(),
                position -> stencil.source(position, row / channels));
    }

    private static double[] gather(
            Buffer buffer, ActivationLayout shape, int channel, int positions, IntUnaryOperator sources) {
        double[] row = new double[positions * shape.batch()];
        for (int position = 0; position < positions; position++) {
            int source = sources.applyAsInt(position);
            for (int sample = 0; source != Stencil.NONE && sample < shape.batch(); sample++) {
                row[position * shape.batch() + sample] =
                        buffer.get(shape.index(sample, source * shape.channels() + channel));
            }
        }
        return row;
    }

    private static void scatter(double[] row, ActivationLayout shape, int channel, Buffer buffer) {
        for (int position = 0; position < shape.positions(); position++) {
            for (int sample = 0; sample < shape.batch(); sample++) {
                buffer.set(
                        shape.index(sample, position * shape.channels() + channel),
                        row[position * shape.batch() + sample]);
            }
        }
    }

    private static void addScaled(double factor, double[] x, double[] y) {
        for (int i = 0; i < y.length; i++) {
            y[i] += factor * x[i];
        }
    }
}
