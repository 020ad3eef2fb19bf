package dev.longshot.models.internal.nn;

import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Updates;
import dev.longshot.sampling.Packet;
import java.util.List;

/** A network's flat vector of parameters, and Adam's state for it.  */
public final class Optimiser {
    /** Short memories, as is usual where the loss moves because an opponent is learning too. */
    private static final double MOMENTUM = 0.5;

    private static final double SQUARES_MOMENTUM = 0.99;

    private final Updates kernels;
    private final double momentum;
    private final Buffer values;
    private final Buffer moments;
    private int updates;

    public Optimiser(Engine engine, double[] initial) {
        this(engine, initial, MOMENTUM);
    }

    /** With a memory of gradients that suits the loss: 0.9 for one that stands still. */
    Optimiser(Engine engine, double[] initial, double momentum) {
        this.momentum = momentum;
        kernels = engine.updates();
        values = engine.buffer(initial);
        moments = engine.zeros(2 * initial.length);
    }

    public Packet write(Packet packet) {
        return packet.add(values.read()).add(moments.read()).add(updates);
    }

    public void read(Packet packet) {
        values.write(packet.next());
        moments.write(packet.next());
        updates = (int) packet.next()[0];
    }

    public Buffer values() {
        return values;
    }

    /** Takes one step along the mean of the gradients, which are summed in order and then cleared. */
    public void step(List<Buffer> gradients, double learningRate) {
        step(gradients, learningRate, () -> {});
    }

    /** The same, after a change to the step, which it finds in the first gradient's place. */
    void step(List<Buffer> gradients, double learningRate, Runnable change) {
        Buffer total = gradients.get(0);
        gradients.stream().skip(1).forEach(gradient -> kernels.combine(1, gradient, 1, total));
        updates++;
        double rate = learningRate
                * Math.sqrt(1 - StrictMath.pow(SQUARES_MOMENTUM, updates))
                / (1 - StrictMath.pow(momentum, updates));
        kernels.adam(new Updates.Adam(1.0 / gradients.size(), momentum, SQUARES_MOMENTUM, rate), moments, total);
        change.run();
        kernels.combine(-1, total, 1, values);
        gradients.forEach(gradient -> kernels.combine(0, gradient, 0, gradient));
    }
}
