package dev.longshot.models.internal.nn;

import dev.longshot.dynamics.internal.VectorApi;
import dev.longshot.models.internal.engine.Engine;

/** Longshot's own kernels, on the CPU. */
public record KernelDevice(Engine engine) implements Device {
    public static KernelDevice cpu() {
        return new KernelDevice(Engine.cpu());
    }

    @Override
    public String name() {
        return "the CPU (" + System.getProperty("os.arch") + (VectorApi.present() ? ", with" : ", without")
                + " the Vector API)";
    }

    @Override
    public String arithmetic() {
        return engine.arithmetic();
    }

    @Override
    public long memory() {
        return Runtime.getRuntime().maxMemory();
    }

    @Override
    public Pass bind(Chain chain, NetworkParameters parameters) {
        return KernelPass.of(chain, parameters);
    }
}
