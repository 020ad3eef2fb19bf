package dev.longshot.dynamics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;

/** {@link Vorticity} for one particle at a time, on JTransforms. */
final class PlainKolmogorovKernel implements Kernel {
    private final int points;
    private final List<Vorticity.Mode> modes;
    private final List<List<Vorticity.Stage>> stages;
    private final DoubleFFT_1D fft;

    PlainKolmogorovKernel(Vorticity equation) {
        points = equation.points();
        modes = equation.modes();
        stages = IntStream.range(0, Vorticity.STAGES)
                .mapToObj(stage ->
                        modes.stream().map(mode -> equation.stage(stage, mode)).toList())
                .toList();
        fft = new DoubleFFT_1D(points);
    }

    @Override
    public void advance(List<double[]> states, int steps) {
        for (int i = 0; i < states.size() && steps > 0; i++) {
            double[] state = states.get(i);
            double[] plane = new double[2 * state.length];
            Arrays.setAll(plane, j -> j % 2 == 0 ? state[j / 2] / state.length : 0);
            transform(plane, true);
            double[] w = new double[2 * modes.size()];
            Arrays.setAll(w, j -> plane[place(modes.get(j / 2), 1) + j % 2]);
            for (int step = 0; step < steps; step++) {
                step(w, plane);
            }
            Arrays.fill(plane, 0);
            IntStream.range(0, w.length).forEach(j -> plane[place(modes.get(j / 2), 1) + j % 2] = 2 * w[j]);
            transform(plane, false);
            Arrays.setAll(state, j -> plane[2 * j]);
        }
    }

    private void step(double[] w, double[] plane) {
        double[] sum = new double[w.length];
        double[] next = w.clone();
        for (List<Vorticity.Stage> stage : stages) {
            double[] slope = slope(next, plane);
            for (int j = 0; j < w.length; j++) {
                Vorticity.Stage own = stage.get(j / 2);
                sum[j] = own.sum()[0] * sum[j] + own.sum()[1] * w[j] + own.sum()[2] * slope[j];
                next[j] = own.next()[0] * sum[j] + own.next()[1] * w[j] + own.next()[2] * slope[j];
            }
        }
        System.arraycopy(sum, 0, w, 0, w.length);
    }

    private double[] slope(double[] w, double[] z) {
        Arrays.fill(z, 0);
        for (int m = 0; m < modes.size(); m++) {
            Vorticity.Mode mode = modes.get(m);
            int p = place(mode, 1), q = place(mode, -1);
            double re = w[2 * m], im = w[2 * m + 1];
            z[p] = mode.alongX() * re - mode.alongY() * im;
            z[p + 1] = mode.alongY() * re + mode.alongX() * im;
            z[q] = -mode.alongX() * re - mode.alongY() * im;
            z[q + 1] = mode.alongX() * im - mode.alongY() * re;
        }
        transform(z, false);
        for (int j = 0; j < z.length; j += 2) {
            double u = z[j], v = z[j + 1];
            z[j] = u * u - v * v;
            z[j + 1] = 2 * u * v;
        }
        transform(z, true);
        double[] slope = new double[w.length];
        for (int m = 0; m < modes.size(); m++) {
            Vorticity.Mode mode = modes.get(m);
            int p = place(mode, 1), q = place(mode, -1);
            slope[2 * m] = mode.ofSquares() * (z[p] + z[q]) + mode.ofProduct() * (z[p + 1] + z[q + 1]) + mode.force();
            slope[2 * m + 1] = mode.ofSquares() * (z[p + 1] - z[q + 1]) - mode.ofProduct() * (z[p] - z[q]);
        }
        return slope;
    }

    private int place(Vorticity.Mode mode, int sign) {
        return 2 * (Math.floorMod(sign * mode.y(), points) * points + Math.floorMod(sign * mode.x(), points));
    }

    /** Row by row and twice transposed, since JTransforms would start threads of its own for a plane. It is not normalised. */
    private void transform(double[] plane, boolean forward) {
        for (int axis = 0; axis < 2; axis++) {
            for (int row = 0; row < plane.length; row += 2 * points) {
                if (forward) {
                    fft.complexForward(plane, row);
                } else {
                    fft.complexInverse(plane, row, false);
                }
            }
            double[] rows = plane.clone();
            Arrays.setAll(plane, j -> rows[2 * (j / 2 % points * points + j / 2 / points) + j % 2]);
        }
    }
}
