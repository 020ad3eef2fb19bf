package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Buffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * Hands out a network's memory as it is built, and reuses what it can, so that the buffers in use stay in the cache. Training needs all
 * activations at once, but only two gradients at each depth of nesting. A frozen network needs only the activations that are yet to be
 * read.
 */
final class Workspace {
    private record Slot(int depth, int parity, int size) {}

    private final NetworkParameters parameters;
    private final Map<Integer, Deque<Buffer>> spare = new HashMap<>();
    private final Map<Slot, Buffer> gradients = new HashMap<>();

    Workspace(NetworkParameters parameters) {
        this.parameters = parameters;
    }

    Buffer take(int size) {
        return Objects.requireNonNullElseGet(
                spare(size).poll(), () -> parameters.engine().zeros(size));
    }

    /** Says that no later layer reads these activations on the way forward. */
    void release(Buffer values) {
        if (parameters.frozen()) {
            spare(values.length()).push(values);
        }
    }

    /** Room for the gradient of the input of a chain's layer, apart from its neighbours'. */
    Buffer gradient(int depth, int layer, int size) {
        return gradients.computeIfAbsent(
                new Slot(depth, layer % 2, size), slot -> parameters.engine().zeros(parameters.frozen() ? 0 : size));
    }

    private Deque<Buffer> spare(int size) {
        return spare.computeIfAbsent(size, absent -> new ArrayDeque<>());
    }
}
