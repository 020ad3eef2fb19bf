package dev.longshot.sampling.internal.along;

import dev.longshot.sampling.internal.emulation.Emulation;
import dev.longshot.sampling.internal.emulation.Rehearser;
import java.util.Optional;

/**
 * What the user says of a splitter or a population for an event along the path.
 *
 * @param coordinate the user's own reaction coordinate
 * @param wanted the name of the coordinate that must give the answer
 * @param tilt the user's own: the factor in the score of the observable, or for a mean of its integral over time
 * @param noise on the clones of a deterministic system; none to have it chosen
 * @param pilot a population's plain runs
 */
public record PathOptions(
        Optional<Coordinate> coordinate,
        Optional<String> wanted,
        Optional<Double> tilt,
        Optional<Integer> selections,
        Optional<PathOptions.Noise> noise,
        Optional<Integer> pilot,
        Optional<Control> control,
        Optional<Emulation> emulator,
        Optional<Rehearser> rehearser) {
    public static final PathOptions CHOSEN = of(Optional.empty());

    /**
     * How clones are made to differ.
     *
     * @param size 0 for exact copies
     * @param white whether it is the deviation of independent noise on each value, and not a share of the runs' own spread
     */
    public record Noise(double size, boolean white) {}

    /** Those with nothing but a control run. */
    public static PathOptions of(Optional<Control> control) {
        return new PathOptions(
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                control,
                Optional.empty(),
                Optional.empty());
    }

    /** The same with an emulator for a population. */
    public PathOptions with(Optional<Emulation> steering) {
        return new PathOptions(coordinate, wanted, tilt, selections, noise, pilot, control, steering, rehearser);
    }

    /** The same with other clones; or with those that would be chosen. */
    public PathOptions cloning(Optional<Noise> other) {
        return new PathOptions(coordinate, wanted, tilt, selections, other, pilot, control, emulator, rehearser);
    }
}
