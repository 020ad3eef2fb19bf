package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.Keep;
import dev.longshot.sampling.internal.paths.Keeping;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What is asked of a method, and the plan, stages and listeners that it answers with.
 *
 * @param system absent for a black box, each of whose runs counts as one step
 * @param asked absent where only a density or a trained model is wanted
 * @param settings finds a setting by its dotted name, to blame it
 * @param probes present if planning may measure the system, for what a cost depends on
 * @param revision that of its stages; see {@link #revised}
 * @param keep absent where paths are of no use
 */
public record Estimation(
        Optional<Estimation.Subject> system,
        Optional<Event> asked,
        long seed,
        Plan plan,
        Stages stages,
        Choices choices,
        Function<String, Setting> settings,
        Optional<Stages> probes,
        String revision,
        Optional<Keep> keep) {
    /**
     * A simulator, and what it is known by.
     *
     * @param equations what a trained model is tied to, in words
     * @param fingerprint stands for everything that decides a trajectory
     */
    public record Subject(ArraySimulator simulator, String equations, String fingerprint) {
        public double horizon() {
            return simulator.steps() * simulator.timeStep();
        }
    }

    /** A task with an empty plan, whose settings were made in code. */
    public static Estimation of(
            Optional<Subject> system, Optional<Event> asked, long seed, Stages stages, Choices choices) {
        return new Estimation(
                system,
                asked,
                seed,
                new Plan(),
                stages,
                choices,
                Setting::named,
                Optional.empty(),
                "",
                Optional.of(Keep.USUAL));
    }

    public ArraySimulator simulator() {
        return system.orElseThrow().simulator;
    }

    public String equations() {
        return system.orElseThrow().equations;
    }

    public String fingerprint() {
        return system.orElseThrow().fingerprint;
    }

    /** The event, which is refused if it is missing. */
    public Event event() {
        return asked.orElseThrow(() -> setting("event")
                .error("this is missing; add one, as in 'event: {tail: upper, thresholds: [2.2, 2.35]}'"));
    }

    public Setting setting(String name) {
        return settings.apply(name);
    }

    /** The root of one stage's random streams. */
    public Seed seed(String stage) {
        return Seed.of(seed).child(stage);
    }

    /** The solver steps of one trajectory. */
    public int steps() {
        return system.map(present -> present.simulator.steps()).orElse(1);
    }

    public double horizon() {
        return system.orElseThrow().horizon();
    }

    /** Whether its states are handles, which Longshot cannot look into. */
    public boolean opaque() {
        return simulator() instanceof OpaqueStates;
    }

    /** Whether its system has no noise, and states that Longshot can read and perturb. */
    public boolean deterministicArrays() {
        return !simulator().stochastic() && !opaque();
    }

    /** The trajectories that the stages have taken so far, and those that the plan holds back. */
    public double spent() {
        return (double) stages.steps() / steps() + plan.reserved();
    }

    /**
     * Declares a stage, and adds it to the plan.
     *
     * @param work what it does, in words
     * @param action gives its handle the inputs and the work, when the run comes to it
     */
    public <T> Supplier<T> stage(String name, Cost cost, String work, Function<StageHandle, T> action) {
        return plan.stage(name, cost, work, () -> action.apply(handle(name, cost.expected())));
    }

    /** A stage of about this many trajectories that the plan does not list by itself. */
    public StageHandle handle(String name, double trajectories) {
        return new StageHandle(this, name, Math.round(trajectories * steps()), false);
    }

    /**
     * The same task, whose stages have a revision; or none, if that is empty. Give one whenever a stage's bits change, though its
     * inputs do not. A finished result keeps its hash and is reused, and unfinished work of another revision is never mixed in.
     */
    public Estimation revised(String name) {
        return new Estimation(system, asked, seed, plan, stages, choices, settings, probes, name, keep);
    }

    /** The same task with another store and another listener. */
    public Estimation with(Stages store, Choices listener) {
        return new Estimation(system, asked, seed, plan, store, listener, settings, probes, revision, keep);
    }

    /** The same task for a method that the configuration does not name, whose settings are therefore not recorded. */
    public Estimation aside() {
        return with(stages, choices.aside());
    }

    /** The same task for another system, with a plan of its own and settings that are not recorded. */
    public Estimation on(Subject other) {
        return new Estimation(
                Optional.of(other),
                asked,
                seed,
                new Plan(),
                stages,
                choices.aside(),
                settings,
                Optional.empty(),
                "",
                Optional.empty());
    }

    /** The same task with other paths to keep. */
    public Estimation keeping(Keep wanted) {
        return new Estimation(
                system, asked, seed, plan, stages, choices, settings, probes, revision, Optional.of(wanted));
    }

    /** How much of the answer's paths is kept. A run that a release began goes on without any, and so keeps its bits. */
    public Optional<Keeping> keeping() {
        if (system.isEmpty() || asked.isEmpty() || stages.inherited()) {
            return Optional.empty();
        }
        int sign = event().side().sign();
        return keep.filter(wanted -> wanted.paths().orElse(1) > 0)
                .map(wanted -> new Keeping(
                        wanted,
                        simulator(),
                        opaque(),
                        simulator() instanceof Segmented jobs ? jobs.rounds() : new int[0],
                        sign,
                        Vectors.of(event().thresholds(), threshold -> sign * threshold)));
    }
}
