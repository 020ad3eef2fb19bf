package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * What a short search shows of an event's causes, for a method that is not itself built on them. It is stored by its components' names.
 *
 * @param means of some normal laws about them, whose draws are independent
 * @param widths those laws' deviations
 * @param probabilities for each law, a rough one for its cause
 * @param unwarned the rough probability of the causes that give no warning
 * @param complete whether every draw was tried by itself
 */
public record Causes(double[][] means, double[][] widths, double[] probabilities, double unwarned, boolean complete) {
    /** The times of a run at which a draw is tried. */
    private static final int TIMES = 3;

    private static final int MOST_LAWS = 40;

    /** Tries single draws alone, in a few runs. */
    public static Stage.Done<Causes> single(
            PerformanceFunction system, double level, int allowance, Seed seed, Workers workers) {
        return of(system, new CauseSearch(system, level, List.of(), 0, allowance, seed, workers).singles(TIMES));
    }

    /** Tries small sets too. */
    public static Stage.Done<Causes> all(
            PerformanceFunction system, double level, int allowance, Seed seed, Workers workers) {
        return of(system, new CauseSearch(system, level, List.of(), 0, allowance, seed, workers).all());
    }

    private static Stage.Done<Causes> of(PerformanceFunction system, CauseSearch.Found found) {
        List<Map.Entry<Cause, CauseLaw.Shifted>> laws = found.causes().stream()
                .sorted(Comparator.comparingDouble(cause -> -cause.probability()))
                .flatMap(cause -> found.about(cause).stream().map(law -> Map.entry(cause, law)))
                .limit(MOST_LAWS)
                .toList();
        double[] zeros = new double[system.dimension()];
        double[] ones = Vectors.map(zeros, any -> 1);
        Causes causes = new Causes(
                laws.stream()
                        .map(Map.Entry::getValue)
                        .map(law -> new Cause(law.draws(), law.means(), 0).in(zeros))
                        .toArray(double[][]::new),
                laws.stream()
                        .map(Map.Entry::getValue)
                        .map(law -> new Cause(law.draws(), law.widths(), 0).in(ones))
                        .toArray(double[][]::new),
                Vectors.of(laws, law -> law.getKey().probability()),
                found.unwarned(),
                found.complete());
        return new Stage.Done<>(causes, (long) found.runs() * system.steps());
    }
}
