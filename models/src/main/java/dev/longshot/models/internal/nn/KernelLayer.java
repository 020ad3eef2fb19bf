package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Buffer;

/** One step of a {@link KernelPass}, bound to its input and output tensors when it is built. */
interface KernelLayer {
    void forward();

    /**
     * Overwrites the input's gradient, from the output's.
     *
     * @param learn whether to add to the gradient of the layer's own parameters too
     */
    void backward(Buffer outputGradient, Buffer inputGradient, boolean learn);
}
