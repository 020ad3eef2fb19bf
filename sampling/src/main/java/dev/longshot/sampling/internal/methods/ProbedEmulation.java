package dev.longshot.sampling.internal.methods;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.SimulatorException;
import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Lazy;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * An emulator that is the user's own code or network, which can change while its name and its files do not. So its hash also covers
 * what a few of its steps do.
 */
public final class ProbedEmulation implements Emulation {
    private static final Seed SEED = Seed.of(0).child("emulator");
    private static final int STATES = 3;
    private static final int STEPS = 4;

    /** The states are moved by up to this, as a start may be a fixed point of any emulator. */
    private static final double NUDGE = 0.01;

    private final Emulation named;
    private final ArraySimulator emulator;
    private final ArraySimulator system;
    private final int digits;

    /**
     * Refuses what {@link Emulation#given} does. It takes no steps.
     *
     * @param hash stands for all that is known of the emulator without running it
     * @param digits how many of the results' digits count
     */
    public ProbedEmulation(ArraySimulator emulator, ArraySimulator system, String hash, int digits, Setting key) {
        named = Emulation.given(emulator, system, hash, key);
        this.emulator = emulator;
        this.system = system;
        this.digits = digits;
    }

    @Override
    public int stride() {
        return named.stride();
    }

    @Override
    public Supplier<Stages.Stored<ArraySimulator>> plan(Estimation job, Supplier<Stages.Stored<Examples>> examples) {
        Supplier<Stages.Stored<ArraySimulator>> ready = named.plan(job, examples);
        return Lazy.of(() -> {
            String seen = behaviour();
            // One that does not repeat itself could never go on, if that counted as a change.
            String steady = seen.equals(behaviour()) ? seen : "";
            return new Stages.Stored<>(emulator, job.stages().hash(ready.get().hash(), stride(), steady));
        });
    }

    /** A few of the system's starts, which are the same for every run. */
    public static List<double[]> starts(ArraySimulator system) {
        return system.startAll(IntStream.range(0, STATES).mapToObj(SEED::child).toList());
    }

    /** Two sums of what the steps change, and the sum of the observables. */
    private String behaviour() {
        UniformRandomProvider random = SEED.child("nudges").random();
        List<double[]> before = starts(system);
        before.forEach(state -> Arrays.setAll(state, j -> state[j] + NUDGE * random.nextDouble()));
        List<double[]> after = before.stream().map(double[]::clone).toList();
        double observed;
        try {
            emulator.advance(after, 0, Math.min(STEPS, emulator.steps()), SEED.child("noise")::child);
            observed = Arrays.stream(emulator.observeAll(after)).sum();
        } catch (SimulatorException | IllegalArgumentException | IndexOutOfBoundsException outOfRange) {
            return "fails";
        }
        double size = 0;
        double upwards = 0;
        for (int i = 0; i < STATES; i++) {
            for (int j = 0; j < system.dimension(); j++) {
                double change = after.get(i)[j] - before.get(i)[j];
                size += Math.abs(change);
                upwards += Math.max(0, change) * random.nextDouble();
            }
        }
        String number = "%." + (digits - 1) + "e ";
        return String.format(Locale.ROOT, number.repeat(3), size, upwards, observed);
    }
}
