package dev.longshot.sampling.internal.emulation;

import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.plan.Estimation;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Learns a steered population's kicks or its score on the emulator, since that would take too many true runs. */
public interface Rehearser {
    /**
     * What was learned.
     *
     * @param kicks for times on the rehearsal's clock
     * @param scores of some states at the last large kick: each grows as the logarithm of the chance of the event does
     */
    record Learned(Optional<Cloner<double[]>> kicks, Optional<Function<List<double[]>, double[]>> scores, String hash) {
        public static final Learned NOTHING = new Learned(Optional.empty(), Optional.empty(), "");
    }

    /**
     * Adds its stages to the plan of a job whose system is a {@link StandIn}.
     *
     * @param first the step of the last large kick
     * @param last that of the last selection
     */
    Supplier<Learned> plan(Estimation job, int first, int last);

    /** Whether it makes the kicks. */
    boolean kicks();
}
