package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Products;
import dev.longshot.models.internal.engine.Stencil;
import dev.longshot.sampling.internal.math.Vectors;

/**
 * Gives a layer's step the same size along all its singular directions, as the Muon optimiser does (Jordan et al., 2024). A plain step
 * is nearly of low rank, so the weak directions of a layer would otherwise be learned late. The step keeps its length.
 */
final class Orthogonaliser implements Runnable {
    /** The Newton-Schulz polynomial x(a + bx² + cx⁴), which takes every singular value in (0, 1] near to 1 in a few rounds. */
    private static final double A = 3.4445;

    private static final double B = -4.775;
    private static final double C = 2.0315;
    private static final int ROUNDS = 5;

    private final Engine engine;
    private final Buffer step;

    /** With the step's columns as samples, XXᵀ is a dense layer's gradient, and a product with it is that layer. */
    private final Stencil stencil;

    private final Buffer x;
    private final Buffer cubed;
    private final Buffer fifth;
    private final Buffer gram;

    /** For one matrix within a flat vector of steps. */
    Orthogonaliser(Engine engine, Buffer steps, NetworkParameters.Place place) {
        this.engine = engine;
        step = steps.slice(place.offset(), place.rows() * place.columns());
        stencil = Stencil.dense(new ActivationLayout(1, place.columns(), place.rows()), place.rows());
        x = engine.zeros(stencil.input().size());
        cubed = engine.zeros(x.length());
        fifth = engine.zeros(x.length());
        gram = engine.zeros(stencil.parameters());
    }

    @Override
    public void run() {
        double[] values = step.read();
        double length = Vectors.norm(values);
        if (!(length > Math.sqrt(Float.MIN_NORMAL))) {
            return;
        }
        ActivationLayout shape = stencil.input();
        int rows = shape.channels();
        double[] packed = new double[shape.size()];
        for (int column = 0; column < shape.batch(); column++) {
            for (int row = 0; row < rows; row++) {
                packed[shape.index(column, row)] = values[column * rows + row] / length;
            }
        }
        x.write(packed);
        Buffer biases = gram.slice(stencil.weights(), rows);
        for (int round = 0; round < ROUNDS; round++) {
            engine.updates().combine(0, gram, 0, gram);
            engine.products().toParameters(stencil, x, x, gram);
            engine.updates().combine(0, biases, 0, biases);
            engine.products().convolve(stencil, gram, x, Products.Finish.NONE, cubed);
            engine.products().convolve(stencil, gram, cubed, Products.Finish.NONE, fifth);
            engine.updates().combine(B, cubed, A, x);
            engine.updates().combine(C, fifth, 1, x);
        }
        packed = x.read();
        for (int column = 0; column < shape.batch(); column++) {
            for (int row = 0; row < rows; row++) {
                values[column * rows + row] = packed[shape.index(column, row)];
            }
        }
        step.write(Vectors.scaled(values, length / Vectors.norm(values)));
    }
}
