package dev.longshot.sampling.internal.emulation;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;

/** Where a population gets its emulator: a cheap and imperfect model of the system, with the same states and a step of its own. */
public interface Emulation {
    /** The {@link #effort} of an emulator whose cost is not known. */
    double USUAL_EFFORT = 60;

    /** The names of the stages that train one, at first and then for the tail. */
    String TRAINING = "emulator";

    String RETRAINING = "emulator-1";

    /** A service of a higher module. */
    interface Learner {
        /** One to be learned for a system; none if its states are too large. */
        Optional<Emulation> of(Estimation.Subject system, Setting key);
    }

    /** That service, if it is on the class path. */
    static Optional<Learner> learner() {
        return ServiceLoader.load(Learner.class, Emulation.class.getClassLoader())
                .findFirst();
    }

    /** The emulator's step is a multiple of this many of the system's. */
    int stride();

    /** Why it could not be trained in the memory that there is, if it could not. */
    default Optional<String> lackOfRoom() {
        return Optional.empty();
    }

    /** The plain runs that it wants to learn from, within a budget; 0 if it learns nothing. */
    default int runs(long budget) {
        return 0;
    }

    /** Adds whatever makes the emulator to the plan. Its horizon is at least the system's. */
    Supplier<Stages.Stored<ArraySimulator>> plan(Estimation job, Supplier<Stages.Stored<Examples>> examples);

    /** The emulated trajectories that may be spent for each true one, once the plan has made the emulator. */
    default double effort() {
        return USUAL_EFFORT;
    }

    /** The emulator's steps that went into making it, once the plan has run. */
    default long steps() {
        return 0;
    }

    /** The files of a model that was trained, once the plan has run. */
    default Map<String, Sampler.ModelFile> models() {
        return Map.of();
    }

    /**
     * Plain runs to learn from.
     *
     * @param states by run, then by time; they may lie on a disk
     * @param interval the system's steps from one time to the next
     */
    record Examples(List<List<double[]>> states, int interval) {}

    /**
     * One that is ready.
     *
     * @param hash stands for all that decides its runs
     * @param key what is blamed if its shape, its step or its horizon does not fit the system
     */
    static Emulation given(ArraySimulator emulator, ArraySimulator system, String hash, Setting key) {
        requireArrays(system, key);
        if (emulator instanceof OpaqueStates || emulator.dimension() != system.dimension()) {
            throw key.error("its states must have the system's " + system.dimension() + " values, but "
                    + (emulator instanceof OpaqueStates
                            ? "they are restart files"
                            : "they have " + emulator.dimension()));
        }
        int stride = stride(emulator.timeStep(), system, key);
        if (emulator.steps() < system.steps() / stride) {
            throw key.error(
                    "its horizon must be at least the system's, " + Numbers.brief(system.steps() * system.timeStep()));
        }
        return new Emulation() {
            @Override
            public int stride() {
                return stride;
            }

            @Override
            public Supplier<Stages.Stored<ArraySimulator>> plan(
                    Estimation job, Supplier<Stages.Stored<Examples>> examples) {
                return () -> new Stages.Stored<>(emulator, hash);
            }
        };
    }

    /** Refuses a system whose states no emulator could be given. */
    static void requireArrays(ArraySimulator system, Setting key) {
        if (system instanceof OpaqueStates) {
            throw key.error(
                    "an emulator starts from the system's states, and this program keeps its own in restart files; leave it out");
        }
    }

    /** The system's steps in one of an emulator's. */
    static int stride(double timeStep, ArraySimulator system, Setting key) {
        double steps = timeStep / system.timeStep();
        if (!(steps > 0.5) || Math.abs(steps - Math.rint(steps)) > 1e-4 * steps || 4 * steps > system.steps()) {
            throw key.error(
                    "its step of " + Numbers.brief(timeStep) + " must be a whole number of the system's steps of "
                            + Numbers.brief(system.timeStep()) + ", and at most a quarter of the horizon");
        }
        return (int) Math.round(steps);
    }
}
