package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Rectifiers;

/** Parametric ReLU, after a batch normalisation if its unit has one. */
record Rectifier(
        Rectifiers kernels, Rectifiers.Unit unit, Statistics statistics, Buffer gradient, Buffer input, Buffer output)
        implements KernelLayer {

    @Override
    public void forward() {
        if (unit.normalised()) {
            kernels.measure(unit, input, statistics.blend());
        }
        kernels.rectify(unit, input, output);
    }

    @Override
    public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
        kernels.backward(unit, input, outputGradient, inputGradient, learn ? gradient : null);
    }
}
