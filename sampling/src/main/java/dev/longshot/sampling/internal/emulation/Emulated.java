package dev.longshot.sampling.internal.emulation;

import dev.longshot.sampling.internal.math.Numbers;

/**
 * What an emulator did for a run. It is stored by its components' names.
 *
 * @param leads in the system's unit of time
 * @param skill by lead, the share of the observable's variance that is foreseen with the emulator
 * @param plainSkill the same without it
 * @param sight the longest lead at which it is much the better; 0 if there is none
 * @param tries the kicks of each particle that it chose among; 1 if it only forecast, and 0 if it was not used
 * @param steps its own
 * @param seconds the time that it took, with its training
 * @param runs the true ones that its skill was measured on
 */
public record Emulated(
        double[] leads,
        double[] skill,
        double[] plainSkill,
        double sight,
        int tries,
        long steps,
        double seconds,
        int runs) {
    /** How it was used, after a space. */
    public String sentence() {
        if (tries == 0) {
            return " The emulator was left out, as "
                    + (sight == 0
                            ? "it foresees little that the plain runs do not."
                            : "the event is too common, or it sees too short a time ahead, for a selection to gain by it.");
        }
        return " The emulator foresees a time of " + Numbers.brief(Numbers.rounded(sight, 2))
                + (tries == 1
                        ? ", and its forecasts guide the selections."
                        : ", and chose among " + tries + " kicks of each particle.");
    }
}
