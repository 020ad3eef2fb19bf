package dev.longshot.sampling.internal.along;

import java.util.Optional;

/**
 * What the user says of a splitter for an event along the path.
 *
 * @param coordinate the user's own reaction coordinate
 * @param wanted the name of the coordinate that must give the answer
 * @param tilt the user's own, for a mean: the factor of the observable's integral over time in the score
 * @param noise on the clones of a deterministic system; 0 for exact copies, and none to have it chosen
 */
public record PathOptions(
        Optional<Coordinate> coordinate,
        Optional<String> wanted,
        Optional<Double> tilt,
        Optional<Integer> selections,
        Optional<Double> noise) {
    public static final PathOptions CHOSEN =
            new PathOptions(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());
}
