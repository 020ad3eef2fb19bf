package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import java.util.List;

/** A simulator that is a user's program. Its two kinds differ in where a state lives. */
public abstract sealed class ProcessSimulator implements ArraySimulator, AutoCloseable
        permits ArrayProcess, RestartProcess {
    final ChildPool children;
    private final int batch;

    ProcessSimulator(ChildPool children, int batch) {
        this.children = children;
        this.batch = batch;
    }

    /** A seed that fits the signed 32-bit integer of any language would repeat within a run, so it has 63 bits. */
    public static String text(Seed seed) {
        return String.valueOf(seed.value() >>> 1);
    }

    @Override
    public int steps() {
        return children.greeting().steps();
    }

    @Override
    public double timeStep() {
        return children.greeting().timeStep();
    }

    @Override
    public boolean stochastic() {
        return children.greeting().stochastic();
    }

    @Override
    public int batch() {
        return batch;
    }

    @Override
    public double[] start(Seed seed) {
        return startAll(List.of(seed)).get(0);
    }

    @Override
    public double observe(double[] state) {
        return observeAll(List.of(state))[0];
    }

    @Override
    public void close() {
        children.close();
    }
}
