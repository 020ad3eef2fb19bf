package dev.longshot.sampling.internal.plan;

import java.util.List;
import java.util.stream.Stream;

/**
 * What a piece of work will take, in whole trajectories.
 *
 * @param most a bound that holds whatever happens
 * @param unknowns what keeps the two apart, in words
 */
public record Cost(double expected, double most, List<String> unknowns) {
    public static final Cost NONE = of(0);

    /** A cost that is known beforehand. */
    public static Cost of(double trajectories) {
        return new Cost(trajectories, trajectories, List.of());
    }

    /** A cost that may grow to a bound, for a reason that only the run will show. */
    public static Cost upTo(double expected, double most, String unknown) {
        return most > expected ? new Cost(expected, most, List.of(unknown)) : of(expected);
    }

    public Cost plus(Cost other) {
        return new Cost(expected + other.expected, most + other.most, joined(other));
    }

    public Cost times(Cost other) {
        return new Cost(expected * other.expected, most * other.most, joined(other));
    }

    public Cost times(double factor) {
        return times(of(factor));
    }

    private List<String> joined(Cost other) {
        return Stream.concat(unknowns.stream(), other.unknowns.stream())
                .distinct()
                .toList();
    }
}
