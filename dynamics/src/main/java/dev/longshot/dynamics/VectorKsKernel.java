package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;
import static dev.longshot.dynamics.Lanes.place;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;

/** {@link Etdrk4} with one particle per lane, for a power of two of points. A block stays in cache for all its steps. */
final class VectorKsKernel implements Kernel {
    private final Etdrk4[] modes;
    private final LaneRealFft fft;

    VectorKsKernel(Etdrk4[] modes) {
        this.modes = modes;
        fft = new LaneRealFft(2 * modes.length);
    }

    @Override
    public void advance(List<double[]> states, int steps) {
        int points = 2 * modes.length;
        double[] field = Lanes.block(points);
        double[] v = Lanes.block(points);
        double[] work = Lanes.block(points);
        double[] partial = Lanes.block(points);
        double[] sum = Lanes.block(points);
        Passes toSpectrum = new Passes(fft.forward(field, v));
        Passes toField = new Passes(fft.backward(v, field));
        Passes step = new Passes(Stream.of(
                        stage(v, field, work, () -> firstStage(v, work, partial, sum)),
                        stage(work, field, work, () -> secondStage(v, work, sum)),
                        stage(work, field, work, () -> thirdStage(work, partial, sum)),
                        stage(work, field, work, () -> lastStage(v, work, sum)))
                .flatMap(List::stream)
                .toList());
        for (int first = 0; first < states.size(); first += WIDTH) {
            Lanes.gather(states, first, field);
            toSpectrum.run(1);
            step.run(steps);
            toField.run(1);
            Lanes.scatter(field, states, first);
        }
    }

    /** The passes that put the spectrum of the input's square in work, and then the update that uses it. */
    private List<Runnable> stage(double[] input, double[] field, double[] work, Runnable update) {
        List<Runnable> passes = new ArrayList<>(fft.square(input, field, work));
        passes.add(update);
        return passes;
    }

    // Each stage finds the spectrum of u² in work, and leaves the next stage's input there. Multiplying it by i swaps
    // its parts and negates the real one. Partial gathers the terms of c that the first stage already knows.

    private void firstStage(double[] v, double[] work, double[] partial, double[] sum) {
        for (int k = 0; k < modes.length; k++) {
            int re = place(START + k * COMPLEX), im = re + WIDTH;
            DoubleVector full = all(modes[k].full()), half = all(modes[k].half());
            DoubleVector stage = all(modes[k].stage()), first = all(modes[k].first());
            DoubleVector vr = load(v, re), vi = load(v, im), wr = load(work, re), wi = load(work, im);
            DoubleVector pushRe = wi.mul(stage), pushIm = wr.mul(stage);
            DoubleVector ar = vr.mul(half).sub(pushRe), ai = vi.fma(half, pushIm);
            vr.mul(full).sub(wi.mul(first)).intoArray(sum, re);
            vi.fma(full, wr.mul(first)).intoArray(sum, im);
            ar.intoArray(work, re);
            ai.intoArray(work, im);
            ar.fma(half, pushRe).intoArray(partial, re);
            ai.mul(half).sub(pushIm).intoArray(partial, im);
        }
    }

    private void secondStage(double[] v, double[] work, double[] sum) {
        for (int k = 0; k < modes.length; k++) {
            int re = place(START + k * COMPLEX), im = re + WIDTH;
            DoubleVector half = all(modes[k].half()), stage = all(modes[k].stage()), middle = all(modes[k].middle());
            DoubleVector wr = load(work, re), wi = load(work, im);
            load(sum, re).sub(wi.mul(middle)).intoArray(sum, re);
            wr.fma(middle, load(sum, im)).intoArray(sum, im);
            load(v, re).mul(half).sub(wi.mul(stage)).intoArray(work, re);
            load(v, im).fma(half, wr.mul(stage)).intoArray(work, im);
        }
    }

    private void thirdStage(double[] work, double[] partial, double[] sum) {
        for (int k = 0; k < modes.length; k++) {
            int re = place(START + k * COMPLEX), im = re + WIDTH;
            DoubleVector twice = all(2 * modes[k].stage()), middle = all(modes[k].middle());
            DoubleVector wr = load(work, re), wi = load(work, im);
            load(sum, re).sub(wi.mul(middle)).intoArray(sum, re);
            wr.fma(middle, load(sum, im)).intoArray(sum, im);
            load(partial, re).sub(wi.mul(twice)).intoArray(work, re);
            wr.fma(twice, load(partial, im)).intoArray(work, im);
        }
    }

    private void lastStage(double[] v, double[] work, double[] sum) {
        for (int k = 0; k < modes.length; k++) {
            int re = place(START + k * COMPLEX), im = re + WIDTH;
            DoubleVector last = all(modes[k].last());
            load(sum, re).sub(load(work, im).mul(last)).intoArray(v, re);
            load(work, re).fma(last, load(sum, im)).intoArray(v, im);
        }
    }
}
