package dev.longshot.dynamics;

import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;

import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** The midpoint rule for Lorenz 96, with one particle per lane. */
record VectorLorenz96Kernel(int dimension, double forcing, double timeStep) implements Kernel {
    @Override
    public void advance(List<double[]> states, int steps) {
        double[] x = Lanes.block(dimension);
        double[] midpoint = Lanes.block(dimension);
        for (int first = 0; first < states.size(); first += WIDTH) {
            Lanes.gather(states, first, x);
            for (int step = 0; step < steps; step++) {
                move(x, x, timeStep / 2, midpoint);
                move(x, midpoint, timeStep, x);
            }
            Lanes.scatter(x, states, first);
        }
    }

    /** Sets result = base + time · rate(at). The stencil slides through registers, so each value is loaded once. */
    private void move(double[] base, double[] at, double time, double[] result) {
        int last = START + (dimension - 1) * WIDTH;
        DoubleVector h = all(time), f = all(forcing);
        DoubleVector twoBack = load(at, last - WIDTH), back = load(at, last), here = load(at, START);
        for (int p = START; p < last; p += WIDTH) {
            DoubleVector ahead = load(at, p + WIDTH);
            back.fma(ahead.sub(twoBack), f.sub(here)).fma(h, load(base, p)).intoArray(result, p);
            twoBack = back;
            back = here;
            here = ahead;
        }
        back.fma(load(at, START).sub(twoBack), f.sub(here))
                .fma(h, load(base, last))
                .intoArray(result, last);
    }
}
