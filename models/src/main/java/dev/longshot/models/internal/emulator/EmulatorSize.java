package dev.longshot.models.internal.emulator;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.nn.Devices;
import java.util.Optional;

/**
 * What the user says of a learned emulator's size. What is absent is chosen.
 *
 * @param points the most on the grid on which it sees fields
 * @param steps those of its training
 */
public record EmulatorSize(Optional<Integer> points, Optional<Integer> steps) {
    public static final EmulatorSize CHOSEN = new EmulatorSize(Optional.empty(), Optional.empty());

    private static final int USUAL_STEPS = 5_000;
    private static final int FIELD_STEPS = 10_000;

    /** On the CPU, a larger grid would leave too few steps within the work. */
    private static final int CPU_POINTS = 1_024;

    private static final int GPU_POINTS = 16_384;

    /** The multiplications of the forward passes of a training on the CPU, which then takes some minutes on two cores. */
    private static final double WORK = 7e12;

    int mostPoints() {
        return points.orElse(Devices.choice() == Devices.Choice.CUDA ? GPU_POINTS : CPU_POINTS);
    }

    /** Those of the training, unless the work that they would take on the CPU makes them fewer. */
    int mostSteps(ArraySimulator system) {
        return steps.orElse(EmulatorTraining.fields(system).isPresent() ? FIELD_STEPS : USUAL_STEPS);
    }

    /** For a network that takes this many multiplications in each step's forward passes. */
    int steps(ArraySimulator system, double work) {
        boolean limited = steps.isEmpty()
                && EmulatorTraining.fields(system).isPresent()
                && Devices.choice() != Devices.Choice.CUDA;
        return (int) Math.max(1, Math.min(mostSteps(system), limited ? WORK / work : Integer.MAX_VALUE));
    }
}
