package dev.longshot.models.gan;

import org.nd4j.linalg.api.ndarray.INDArray;

/** Reorders memory from [outer][inner][run] to [inner][outer][run]. */
final class Transposition implements Layer {
    private final INDArray in;
    private final INDArray out;
    private final INDArray inGradient;
    private final INDArray outGradient;

    Transposition(Tensor input, Tensor output, int outer, int inner) {
        int run = input.size() / (outer * inner);
        in = input.value().reshape(outer, inner, run).permute(1, 0, 2);
        out = output.value().reshape(inner, outer, run);
        inGradient = input.gradient().reshape(outer, inner, run);
        outGradient = output.gradient().reshape(inner, outer, run).permute(1, 0, 2);
    }

    @Override
    public void forward() {
        out.assign(in);
    }

    @Override
    public void backward(boolean learn) {
        inGradient.assign(outGradient);
    }
}
