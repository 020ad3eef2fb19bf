package dev.longshot.models.internal.nn;

import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A batch of activations and their gradient, stored by position, then sample, then channel. A range of positions is
 * therefore one contiguous matrix with a row per channel, and a convolution is a few matrix products.
 */
public record Tensor(int positions, int batch, int channels, INDArray value, INDArray gradient) {
    int columns() {
        return positions * batch;
    }

    public int size() {
        return columns() * channels;
    }

    public INDArray values(int firstPosition, int count) {
        return Matrices.view(value, firstPosition * batch * channels, channels, count * batch);
    }

    public INDArray gradients(int firstPosition, int count) {
        return Matrices.view(gradient, firstPosition * batch * channels, channels, count * batch);
    }

    /** The same memory, cut up differently. */
    Tensor as(int newPositions, int newBatch, int newChannels) {
        return new Tensor(newPositions, newBatch, newChannels, value, gradient);
    }
}
