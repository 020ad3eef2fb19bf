package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;

/**
 * What runs networks: Longshot's own kernels, or PyTorch on the CPU or a GPU. It takes a whole chain of layers forward and backward. The losses,
 * the optimiser and the parameters stay on the heap, so every device trains by the same code and makes the same plain files.
 */
public interface Device {
    /** One copy of a network, for one thread at a time. */
    interface Pass extends AutoCloseable {
        /** Where {@link #forward} leaves its result. */
        Tensor output();

        void forward();

        /**
         * Goes back through the last forward pass.
         *
         * @param learn whether to add to the parameters' gradient
         * @return the input's gradient, which lasts until the next call
         */
        Buffer backward(Buffer outputGradient, boolean learn);

        /** Frees what the last pass holds outside the heap. */
        @Override
        default void close() {}
    }

    /** For the user. */
    String name();

    /** Names its rounding, as {@link Engine#arithmetic} does. */
    String arithmetic();

    /** The memory and the kernels for all that is not a layer. */
    Engine engine();

    /** The bytes that activations could take at most. */
    long memory();

    Pass bind(Chain chain, NetworkParameters parameters);
}
