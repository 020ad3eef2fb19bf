package dev.longshot.models.internal.nn;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** A network with fixed parameters, for any number of rows and from any number of threads. */
public final class Fitted {
    private final Blueprint blueprint;
    private final double[] parameters;
    private final int batch;

    /** Copies that no thread is using. */
    private final Queue<Network> idle = new ConcurrentLinkedQueue<>();

    /** Builds nothing until it is first used. */
    public Fitted(Blueprint blueprint, double[] parameters, int batch) {
        this.blueprint = blueprint;
        this.parameters = parameters;
        this.batch = batch;
    }

    public double[] parameters() {
        return parameters;
    }

    /** The rows that one pass takes. */
    public int batch() {
        return batch;
    }

    /** One output for each input. */
    public List<double[]> apply(List<double[]> inputs) {
        return apply(inputs, 1);
    }

    /** The same after some passes, each from the output of the last. */
    public List<double[]> apply(List<double[]> inputs, int passes) {
        Network network = Objects.requireNonNullElseGet(idle.poll(), this::build);
        List<double[]> outputs = new ArrayList<>(inputs.size());
        for (int first = 0; first < inputs.size(); first += batch) {
            List<double[]> some = inputs.subList(first, Math.min(inputs.size(), first + batch));
            network.input().write(some);
            network.forward();
            for (int pass = 1; pass < passes; pass++) {
                network.feedBack();
                network.forward();
            }
            outputs.addAll(network.output().read(some.size()));
        }
        idle.add(network);
        return outputs;
    }

    private Network build() {
        return blueprint.build(batch, NetworkParameters.frozen(Devices.running(blueprint.size()), parameters));
    }
}
