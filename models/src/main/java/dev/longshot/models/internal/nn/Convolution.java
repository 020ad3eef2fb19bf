package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Products;
import dev.longshot.models.internal.engine.Rectifiers;
import dev.longshot.models.internal.engine.Stencil;
import org.jspecify.annotations.Nullable;

/**
 * A convolution or a dense layer, with a bias. In a frozen network it also does the work of the layers that follow it.
 *
 * @param gradient none if the weights are fixed
 */
record Convolution(
        Products products,
        Stencil stencil,
        Buffer weights,
        @Nullable Buffer gradient,
        Buffer input,
        Products.Finish finish,
        Buffer output)
        implements KernelLayer {
    /** With its stored statistics a batch normalisation is only a scale and a shift, so this changes the weights to include one. */
    void absorb(double[] normalisation) {
        int filters = stencil.filters();
        double[] values = weights.read();
        for (int filter = 0; filter < filters; filter++) {
            double factor = normalisation[filter] / Math.sqrt(normalisation[3 * filters + filter] + Rectifiers.EPSILON);
            for (int i = filter; i < values.length; i += filters) {
                values[i] *= factor;
            }
            values[stencil.weights() + filter] +=
                    normalisation[filters + filter] - factor * normalisation[2 * filters + filter];
        }
        weights.write(values);
    }

    Convolution finished(Products.Finish other) {
        return new Convolution(products, stencil, weights, gradient, input, other, output);
    }

    @Override
    public void forward() {
        products.convolve(stencil, weights, input, finish, output);
    }

    @Override
    public void backward(Buffer outputGradient, Buffer inputGradient, boolean learn) {
        products.toInput(stencil, weights, outputGradient, inputGradient);
        if (learn && gradient != null) {
            products.toParameters(stencil, input, outputGradient, gradient);
        }
    }
}
