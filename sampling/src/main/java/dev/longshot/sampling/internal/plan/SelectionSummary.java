package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Replicate;
import dev.longshot.sampling.Selection;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One selection, over all replicates.
 *
 * @param pruned the mean share of particles that left no offspring
 * @param clones the totals for each way of cloning
 */
public record SelectionSummary(double time, double pruned, List<Clones> clones) {
    static List<SelectionSummary> of(List<Replicate> replicates) {
        return IntStream.range(0, replicates.get(0).selections().size())
                .mapToObj(k -> replicates.stream()
                        .map(replicate -> replicate.selections().get(k))
                        .toList())
                .map(same -> new SelectionSummary(
                        same.get(0).time(),
                        same.stream().mapToDouble(Selection::pruned).average().orElseThrow(),
                        Arrays.stream(Clones.Origin.values())
                                .map(origin -> total(origin, same.stream().flatMap(one -> one.clones().stream())))
                                .toList()))
                .toList();
    }

    public static Clones total(Clones.Origin origin, Stream<Clones> tallies) {
        List<Clones> matching =
                tallies.filter(tally -> tally.origin() == origin).toList();
        return new Clones(
                origin,
                matching.stream().mapToLong(Clones::count).sum(),
                matching.stream().mapToDouble(Clones::totalDistance).sum());
    }
}
