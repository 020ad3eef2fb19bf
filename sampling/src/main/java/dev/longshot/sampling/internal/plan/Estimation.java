package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import java.util.Optional;
import java.util.function.Function;

/**
 * What is asked of a method, and the plan, stages and listeners that it answers with.
 *
 * @param fingerprint stands for everything that decides a trajectory
 * @param asked absent where only a density or a trained model is wanted
 * @param settings finds a setting by its dotted name, to blame it
 * @param probes present if planning may measure the system, for what a cost depends on
 */
public record Estimation(
        ArraySimulator simulator,
        String fingerprint,
        Optional<Event> asked,
        long seed,
        Plan plan,
        Stages stages,
        Choices choices,
        Function<String, Setting> settings,
        Optional<Stages> probes) {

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

    public double horizon() {
        return simulator.steps() * simulator.timeStep();
    }

    /** Whether its states are handles, which Longshot cannot look into. */
    public boolean opaque() {
        return simulator instanceof OpaqueStates;
    }

    /** The trajectories that the stages have taken so far. */
    public double spent() {
        return (double) stages.steps() / simulator.steps();
    }

    /** The same task for a method that the configuration does not name, whose settings are therefore not recorded. */
    public Estimation aside() {
        return new Estimation(simulator, fingerprint, asked, seed, plan, stages, choices.aside(), settings, probes);
    }
}
