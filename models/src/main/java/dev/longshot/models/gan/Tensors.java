package dev.longshot.models.gan;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Hands out a chain's tensors as it is built. Training needs them all at once. A frozen network reuses those that no later layer
 * reads, so that the few that it has stay in the cache.
 */
final class Tensors {
    private final Parameters parameters;
    private final Map<Integer, Deque<INDArray>> spare = new HashMap<>();

    private final Map<Integer, INDArray> scratch = new HashMap<>();

    Tensors(Parameters parameters) {
        this.parameters = parameters;
    }

    Tensor take(int positions, int batch, int channels) {
        int size = Math.multiplyExact(positions * channels, batch);
        INDArray value = vector(size);
        return new Tensor(
                positions,
                batch,
                channels,
                value,
                parameters.frozen() ? value : parameters.matrices().vector(size));
    }

    /** Room that a layer may use only while it runs. */
    INDArray scratch(int size) {
        return scratch.computeIfAbsent(size, parameters.matrices()::vector);
    }

    /** Room that a layer keeps for its backward pass, if it has one. */
    INDArray memory(int size) {
        INDArray room = vector(size);
        release(room);
        return room;
    }

    void release(Tensor tensor) {
        release(tensor.value());
    }

    private void release(INDArray vector) {
        if (parameters.frozen()) {
            spare((int) vector.length()).push(vector);
        }
    }

    private INDArray vector(int size) {
        return Objects.requireNonNullElseGet(
                spare(size).poll(), () -> parameters.matrices().vector(size));
    }

    private Deque<INDArray> spare(int size) {
        return spare.computeIfAbsent(size, absent -> new ArrayDeque<>());
    }
}
