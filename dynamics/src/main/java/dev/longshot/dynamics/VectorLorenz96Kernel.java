package dev.longshot.dynamics;

import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;
import static dev.longshot.dynamics.internal.MultiplyAdd.fma;

import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** The midpoint rule for Lorenz 96, with one particle per lane. */
record VectorLorenz96Kernel(int dimension, double forcing, double timeStep) implements Kernel {
    /** The ring is laid out flat, with copies of its first values after it. */
    static final int AFTER = 2;

    @Override
    public void advance(List<double[]> states, int steps) {
        double[] x = Lanes.block(dimension + AFTER);
        for (int first = 0; first < states.size(); first += WIDTH) {
            Lanes.gather(states, first, x);
            for (int step = 0; step < steps; step++) {
                step(x, START);
            }
            Lanes.scatter(x, states, first);
        }
    }

    /** Both half steps in one sweep. The stencils slide through registers, so each value is loaded and stored once. */
    void step(double[] x, int offset) {
        int start = Lanes.place(offset), end = Lanes.place(start + dimension * WIDTH);
        DoubleVector half = all(timeStep / 2), h = all(timeStep), f = all(forcing);
        DoubleVector x0 = load(x, start), x1 = load(x, start + WIDTH);
        x0.intoArray(x, end);
        x1.intoArray(x, end + WIDTH);
        DoubleVector a = load(x, end - 4 * WIDTH),
                b = load(x, end - 3 * WIDTH),
                c = load(x, end - 2 * WIDTH),
                back = load(x, end - WIDTH);
        DoubleVector twoBackMid = fma(fma(b, back.sub(a), f.sub(c)), half, c);
        DoubleVector backMid = fma(fma(c, x0.sub(b), f.sub(back)), half, back);
        DoubleVector mid = fma(fma(back, x1.sub(c), f.sub(x0)), half, x0);
        for (int p = start; p < end; p += WIDTH) {
            DoubleVector x2 = load(x, p + 2 * WIDTH);
            DoubleVector aheadMid = fma(fma(x0, x2.sub(back), f.sub(x1)), half, x1);
            fma(fma(backMid, aheadMid.sub(twoBackMid), f.sub(mid)), h, x0).intoArray(x, p);
            back = x0;
            x0 = x1;
            x1 = x2;
            twoBackMid = backMid;
            backMid = mid;
            mid = aheadMid;
        }
    }
}
