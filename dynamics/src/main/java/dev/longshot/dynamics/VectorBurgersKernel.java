package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** The Burgers step with one particle per lane, for a power of two of points. */
final class VectorBurgersKernel {
    private final BurgersMode[] modes;
    private final int points;
    private final LaneRealFft fft;

    VectorBurgersKernel(int points, BurgersMode[] modes) {
        this.points = points;
        this.modes = modes;
        fft = new LaneRealFft(points);
    }

    void advance(List<double[]> states, int steps, Kicks kicks) {
        double[] field = Lanes.block(points);
        double[] v = Lanes.block(points);
        double[] square = Lanes.block(points);
        double[] noise = Lanes.block(2 * modes.length);
        double[] drawn = new double[2 * modes.length];
        Passes toSpectrum = new Passes(fft.forward(field, v));
        Passes toField = new Passes(fft.backward(v, field));
        List<Runnable> passes = new ArrayList<>(fft.square(v, field, square));
        passes.add(() -> update(v, square, noise));
        Passes step = new Passes(passes);
        for (int first = 0; first < states.size(); first += WIDTH) {
            Lanes.gather(states, first, field);
            toSpectrum.run(1);
            Arrays.fill(v, START, START + COMPLEX, 0);
            Arrays.fill(v, START + (modes.length + 1) * COMPLEX, v.length, 0);
            for (int n = 0; n < steps; n++) {
                for (int lane = 0; lane < Math.min(WIDTH, states.size() - first); lane++) {
                    kicks.fill(first + lane, n, drawn);
                    Lanes.put(drawn, lane, noise);
                }
                step.run(1);
            }
            toField.run(1);
            Lanes.scatter(field, states, first);
        }
    }

    private void update(double[] v, double[] square, double[] noise) {
        for (int m = 0; m < modes.length; m++) {
            int re = START + (m + 1) * COMPLEX, im = re + WIDTH;
            DoubleVector decay = all(modes[m].decay()), push = all(modes[m].push()), kick = all(modes[m].kick());
            DoubleVector forcedRe =
                    load(noise, re - COMPLEX).fma(kick, load(square, im).mul(push));
            DoubleVector forcedIm =
                    load(noise, im - COMPLEX).mul(kick).sub(load(square, re).mul(push));
            load(v, re).fma(decay, forcedRe).intoArray(v, re);
            load(v, im).fma(decay, forcedIm).intoArray(v, im);
        }
    }
}
