package dev.longshot.models.internal.engine;

import org.jspecify.annotations.Nullable;

/** A convolution, and its two gradients. No output may share memory with an input. */
public interface Products {
    /**
     * What is done to each output before it is stored.
     *
     * @param slope multiplies it if it is negative
     * @param skip is then added to it
     */
    record Finish(double slope, @Nullable Buffer skip) {
        public static final Finish NONE = new Finish(1, null);
    }

    void convolve(Stencil stencil, Buffer parameters, Buffer input, Finish finish, Buffer output);

    /** Overwrites the input's gradient. */
    void toInput(Stencil stencil, Buffer parameters, Buffer outputGradient, Buffer inputGradient);

    /** Adds to the parameters' gradient. */
    void toParameters(Stencil stencil, Buffer input, Buffer outputGradient, Buffer gradient);
}
