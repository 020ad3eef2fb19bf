package dev.longshot.models.gan;

import dev.longshot.dynamics.internal.VectorApi;
import dev.longshot.models.internal.cuda.Gpu;
import dev.longshot.models.internal.cuda.GpuException;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Where a GAN is trained: on the CPU, or on the first GPU if the environment variable {@code LONGSHOT_BACKEND} is {@code cuda}. A GPU that
 * is asked for and cannot be used is an error. Every other network, and every trained one, runs on the CPU.
 */
public final class Backend {
    private static final double TIMED_SECONDS = 3;

    /** What became of one device's test. */
    public sealed interface Verdict {
        /**
         * It can train.
         *
         * @param difference the largest relative difference between its training step and the CPU's
         * @param samplesPerSecond in training both networks at the paper's size
         */
        record Passed(String device, double difference, double samplesPerSecond) implements Verdict {}

        /** It is there, but cannot be used. */
        record Failed(String device, String reason) implements Verdict {}

        /** There is no GPU, and none was asked for. */
        record Absent(String reason) implements Verdict {}
    }

    private Backend() {}

    /**
     * Names the back end. A GPU must first repeat a small training step of the CPU's.
     *
     * @return a phrase for the user
     * @throws IllegalStateException with the cause and the mend, if it cannot be used
     */
    public static String start() {
        if (!cuda()) {
            return cpu();
        }
        Gpu gpu = first(Gpu::all);
        proven(gpu).close();
        return gpu.name() + " trains a GAN. All else runs on " + cpu();
    }

    /**
     * Tests and times the CPU and then each GPU, which takes some seconds for each.
     *
     * @throws IllegalStateException before any test, if a GPU is asked for and there is none
     */
    public static void survey(Workers workers, Consumer<Verdict> listener) {
        if (cuda()) {
            first(Gpu::all);
        }
        survey(Gpu::all, new EngineWorkload(EngineWorkload.PAPER), TIMED_SECONDS, workers, listener);
    }

    static void survey(
            Supplier<List<Gpu>> machine,
            EngineWorkload trial,
            double seconds,
            Workers workers,
            Consumer<Verdict> listener) {
        List<double[]> expected = trial.step(Engine.cpu());
        listener.accept(new Verdict.Passed(cpu(), 0, trial.rate(Engine.cpu(), seconds, workers)));
        List<Gpu> gpus;
        try {
            gpus = machine.get();
        } catch (GpuException none) {
            listener.accept(new Verdict.Absent(reason(none)));
            return;
        }
        for (Gpu gpu : gpus) {
            try (Engine engine = gpu.open()) {
                double difference = agreeing(expected, trial.step(engine));
                listener.accept(new Verdict.Passed(gpu.name(), difference, trial.rate(engine, seconds, workers)));
            } catch (GpuException fault) {
                listener.accept(new Verdict.Failed(gpu.name(), reason(fault)));
            }
        }
    }

    /** The caller must close it. */
    static Engine engine() {
        return cuda() ? proven(first(Gpu::all)) : Engine.cpu();
    }

    static Gpu first(Supplier<List<Gpu>> machine) {
        try {
            return machine.get().get(0);
        } catch (GpuException none) {
            throw refusal("a GPU was asked for, but ", none);
        }
    }

    /** An engine on a GPU that has repeated the CPU's step. */
    static Engine proven(Gpu gpu) {
        try {
            try (Engine engine = gpu.open()) {
                EngineWorkload trial = new EngineWorkload(EngineWorkload.SMALL);
                agreeing(trial.step(Engine.cpu()), trial.step(engine));
            }
            return gpu.open();
        } catch (GpuException fault) {
            throw refusal(gpu.name() + " cannot be used: ", fault);
        }
    }

    private static double agreeing(List<double[]> expected, List<double[]> found) {
        double difference = EngineWorkload.difference(expected, found);
        if (!(difference <= EngineWorkload.TOLERANCE)) {
            throw new GpuException("its training step differs from the CPU's by "
                    + (Double.isFinite(difference) ? Numbers.percent(difference) : "values that are not finite")
                    + "; please report this, with the output of 'longshot devices'");
        }
        return difference;
    }

    private static IllegalStateException refusal(String opening, GpuException cause) {
        return new IllegalStateException(
                opening + reason(cause) + ". To train on the CPU, set LONGSHOT_BACKEND=cpu", cause);
    }

    private static String reason(GpuException fault) {
        return Objects.requireNonNull(fault.getMessage());
    }

    private static boolean cuda() {
        String asked = Optional.ofNullable(System.getenv("LONGSHOT_BACKEND")).orElse("");
        if (!List.of("", "cpu", "cuda").contains(asked)) {
            throw new IllegalStateException("LONGSHOT_BACKEND: expected cpu or cuda, but found '" + asked + "'");
        }
        return asked.equals("cuda");
    }

    private static String cpu() {
        return "the CPU (" + System.getProperty("os.arch") + (VectorApi.present() ? ", with" : ", without")
                + " the Vector API)";
    }
}
