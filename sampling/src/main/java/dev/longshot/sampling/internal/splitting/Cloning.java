package dev.longshot.sampling.internal.splitting;

import dev.longshot.sampling.Calibration;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.plan.Pilot;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** How a splitter's offspring are made to differ. */
public sealed interface Cloning {
    /** Exact copies. */
    record None() implements Cloning {}

    /**
     * Normal noise on every value.
     *
     * @param noise its deviation, or none to have it chosen
     * @param check whether its bias is measured
     */
    record Noisy(Optional<Double> noise, boolean keepObservable, boolean check) implements Cloning {}

    /**
     * Moves that follow the system's own spread; and exact copies, unless the system is chaotic and its observable reads no accumulator.
     *
     * @param size in units of that spread
     */
    record Shaped(double size) implements Cloning {
        public static final double USUAL = 0.08;
    }

    /** Clones from a model, which stages of its own must first train. */
    non-sealed interface Learned extends Cloning {
        /** The size of its steps, or of the noise that stands in for it; none to have it chosen. */
        Optional<Double> noise();

        /** Whether a clone is its parent plus a small step, and not a new state. */
        boolean steps();

        /** Whether the bias of those steps is measured. */
        boolean check();

        /**
         * Adds its stages to the plan.
         *
         * @param replicate what one replicate of the splitter costs
         */
        Supplier<Trained> plan(Estimation job, Pilot pilot, Supplier<SplittingPlan.Weighted> splitter, Cost replicate);
    }

    /**
     * A learned cloner, ready for use.
     *
     * @param sized the cloner at any multiple of its size, if it takes steps
     * @param inputs what decides its clones
     */
    record Trained(
            Cloner<double[]> cloner,
            Optional<DoubleFunction<Cloner<double[]>>> sized,
            List<Object> inputs,
            Optional<Calibration> calibration) {}

    /** Clones from a model that keeps the system's stationary law. The score is learned with them, so they are planned before it. */
    non-sealed interface Restoring extends Cloning {

        /** Adds the stages that lead to the first clones. */
        Supplier<Moves> first(Estimation job, Pilot pilot, Supplier<Splitting<double[]>> shaped);

        /**
         * Adds those that improve them, with the help of the whole splitter.
         *
         * @param replicate what one replicate of it costs
         */
        Supplier<Moves> last(
                Estimation job, Supplier<Moves> first, Supplier<SplittingPlan.Weighted> splitter, Cost replicate);

        /** Adds the paired test of the last clones, unless it is switched off. */
        Optional<Supplier<PairedTest>> check(Estimation job, Supplier<Pairs> pairs, Supplier<Moves> last);
    }

    /**
     * Restored clones of one size.
     *
     * @param hash what decides them
     */
    record Moves(Cloner<double[]> cloner, double size, String hash) {}

    /** Each state as the only clone of a copy of itself. */
    static List<Cloner.Brood<double[]>> broods(List<double[]> states, double[] observables) {
        return IntStream.range(0, observables.length)
                .mapToObj(i ->
                        new Cloner.Brood<>(states.get(i).clone(), observables[i], List.<double[]>of(states.get(i))))
                .toList();
    }
}
