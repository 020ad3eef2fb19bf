package dev.longshot.sampling.internal.particles;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.internal.plan.Segmented;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;

/**
 * A population's settings.
 *
 * @param importance makes one that has learned nothing yet
 * @param contrasted whether two halves of the population get clones of different sizes, as a check
 * @param plausible whether a height can be one of a state on the attractor
 * @param length that of a plain run, in steps
 * @param tilt the factor of the outcome in the logarithm of the importance, at the start; 0 if the importance is of another kind
 * @param selections the setting that gives its timetable; 0 for plain runs
 * @param advance the steps by which a run is split ahead of its peak; 0 if the particles are selected as they go
 * @param steering present if an emulator is used
 */
record Tuning(
        Supplier<Importance> importance,
        Timetable timetable,
        Perturbation kicks,
        boolean contrasted,
        DoublePredicate plausible,
        double length,
        double tilt,
        int selections,
        double advance,
        Optional<Steering> steering) {
    /** These settings for {@link AdvanceSplitting}, which has no timetable and one size of kick. */
    Tuning inAdvance(Perturbation own, double steps) {
        return new Tuning(
                importance,
                timetable,
                own,
                false,
                plausible,
                length,
                0,
                AdvanceSplitting.LEVELS,
                steps,
                Optional.empty());
    }

    Tuning by(Supplier<Importance> other) {
        return new Tuning(other, timetable, kicks, contrasted, plausible, length, tilt, selections, advance, steering);
    }

    Tuning steered(Steering how, Timetable when) {
        return new Tuning(
                importance, when, kicks, contrasted, plausible, length, tilt, selections, 0, Optional.of(how));
    }

    /** Whether an emulator chooses among kicks. */
    boolean kicking() {
        return steering.filter(how -> how.tries() > 1).isPresent();
    }

    Rehearsed rehearsed() {
        return steering.map(Steering::rehearsed).orElse(Rehearsed.NOTHING);
    }

    /** These steered settings after a rehearsal. Learned kicks have one size, so the halves cannot differ. */
    Tuning with(Rehearsed found) {
        return new Tuning(
                importance,
                timetable,
                kicks,
                contrasted && found.learned().kicks().isEmpty(),
                plausible,
                length,
                tilt,
                selections,
                advance,
                steering.map(how -> how.with(found)));
    }

    /** For a system whose runs are jobs, these settings with a selection after each round that may have one, and a population of one size. */
    Tuning inRounds(ArraySimulator system) {
        if (!(system instanceof Segmented jobs) || selections == 0) {
            return this;
        }
        int[] rounds = jobs.rounds();
        double first = Math.max(
                rounds[1],
                Arrays.stream(rounds)
                        .filter(step -> step <= timetable.first() && step < system.steps())
                        .max()
                        .orElseThrow());
        Timetable own = new Timetable(
                first, rounds[1], Math.max(first, timetable.last()), 0, timetable.grid(), timetable.remembered());
        return new Tuning(importance, own, kicks, contrasted, plausible, length, tilt, selections, advance, steering);
    }
}
