package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;

/**
 * A run's prospects of a first passage, from forecasts at a range of leads.
 *
 * @param leads in cells, each about a third longer than the last; but an emulator sees peaks so sharply that all its leads are taken
 * @param deviations those of the forecasts' errors; one more at the end is for beyond their reach
 */
record Prospects(Forecast forecast, int[] leads, double[] deviations) {
    /** A noisy run's score is the furthest that this many deviations of luck would take it. */
    private static final double LUCK = 2;

    /** A normal law overrates how rare a far level is, so a chaotic system aims at most this many deviations out. */
    private static final double DEEPEST = 4.5;

    /** Clones stay together for a while, so a gentler aim does better. */
    private static final double AIM = 0.85;

    /** A try with a foreseen peak matters this many times as much as all the tries of a plain run. */
    private static final double COPIES = 2;

    static Prospects of(Forecast forecast) {
        int beyond = Math.min(forecast.grid().cells(), forecast.reach() + 1);
        int[] leads = IntStream.concat(
                        IntStream.iterate(
                                1,
                                lead -> lead < beyond,
                                lead -> lead < forecast.plain().emulated() && forecast.span() == 0
                                        ? lead + 1
                                        : lead + Math.max(1, Math.min(lead / 3, beyond / 12))),
                        IntStream.of(beyond))
                .toArray();
        return new Prospects(
                forecast,
                leads,
                Arrays.stream(leads)
                        .mapToDouble(lead -> Math.sqrt(forecast.errorAt(lead)))
                        .toArray());
    }

    /** The usual outcome. */
    double centre() {
        int last = forecast.grid().cells();
        return Moments.mean(forecast.ofPlain(last - leads[leads.length - 1], last));
    }

    /** The outcome's own deviation. */
    double deviation() {
        return deviations[deviations.length - 1];
    }

    /** The variance of the logarithm of the chance of a level, as far as it is known this many steps ahead. */
    double foreseen(double level, double steps) {
        double depth = Math.min(DEEPEST, (level - centre()) / deviation());
        double left = IntStream.range(0, leads.length)
                .filter(l -> leads[l] * forecast.grid().cell() >= steps)
                .mapToDouble(l -> deviations[l] / deviation())
                .min()
                .orElse(1);
        return depth * depth * (1 - left * left);
    }

    /** The scores of a noisy system's particles. */
    double[] luckiest(Cohort particles) {
        double[][] ahead = ahead(particles);
        // Far from the plain runs a forecast may turn back, so a score is never below the present height, once that is
        // about to count.
        boolean counts = particles.get(0).run.at + forecast.grid().cell() >= forecast.rules().from;
        double[] scores = Vectors.of(particles, particle -> counts ? particle.run.present : Double.NEGATIVE_INFINITY);
        for (int l = 0; l < leads.length; l++) {
            for (int i = 0; i < ahead[l].length; i++) {
                scores[i] = Math.max(scores[i], ahead[l][i] + LUCK * deviations[l]);
            }
        }
        return scores;
    }

    /**
     * The importance for a chaotic system: the time that a particle is expected to spend beyond the level, if the errors were normal. What
     * lies beyond the forecasts' reach is the same for all, and so keeps plain runs alive.
     *
     * @param parting the steps that clones take to part, before which an event is no reason to split
     */
    Importance expectedVisits(double level, double parting) {
        double aim = centre() + AIM * Math.min(DEEPEST * deviation(), level - centre());
        return particles -> {
            Grid grid = forecast.grid();
            int point = grid.point(particles.get(0).run.at);
            double[][] ahead = ahead(particles);
            double unforeseen = Math.max(
                    1, grid.cells() - Math.max(grid.point(forecast.rules().from), point + leads[leads.length - 1]));
            double[] later = new double[particles.size()];
            Arrays.fill(later, unforeseen * chance((aim - centre()) / deviation()));
            double[] all = later.clone();
            for (int l = 0; l < leads.length; l++) {
                for (int i = 0; i < ahead[l].length; i++) {
                    double visits =
                            (leads[l] - (l == 0 ? 0 : leads[l - 1])) * chance((aim - ahead[l][i]) / deviations[l]);
                    all[i] += visits;
                    later[i] += leads[l] * grid.cell() >= parting ? visits : 0;
                }
            }
            return new Importance.Logs(
                    Arrays.stream(all).map(StrictMath::log).toArray(),
                    Arrays.stream(later).map(StrictMath::log).toArray());
        };
    }

    /**
     * The importance for a sudden peak that an emulator foresees among some tries of each particle. The error then comes from how many tries
     * find a peak, so those that do are kept, and the rest of the budget goes to plain runs.
     */
    Importance foreseenPeaks(double level, int tries) {
        double aim = centre() + AIM * (level - centre());
        return particles -> {
            double[][] ahead = ahead(particles);
            double[] visits = new double[particles.size()];
            for (int l = 0; l < leads.length; l++) {
                for (int i = 0; i < ahead[l].length; i++) {
                    visits[i] += chance((aim - ahead[l][i]) / deviations[l]);
                }
            }
            return new Importance.Logs(
                    Vectors.map(visits, time -> StrictMath.log1p(COPIES * tries * Math.min(1, time))));
        };
    }

    /** By lead, each particle's forecast; none where the path does not count then. */
    private double[][] ahead(Cohort particles) {
        Grid grid = forecast.grid();
        int point = grid.point(particles.get(0).run.at);
        List<Glimpse> glimpses = particles.map(particle -> particle.glimpse(forecast.rules(), point));
        List<double[]> predictors =
                glimpses.stream().map(glimpse -> glimpse.predictors(grid)).toList();
        return Arrays.stream(leads)
                .mapToObj(lead -> {
                    if (point + lead > grid.cells() || grid.step(point + lead) < forecast.rules().from) {
                        return new double[0];
                    }
                    ToDoubleBiFunction<Glimpse, double[]> outcome = forecast.of(point, point + lead);
                    return IntStream.range(0, glimpses.size())
                            .mapToDouble(i -> outcome.applyAsDouble(glimpses.get(i), predictors.get(i)))
                            .toArray();
                })
                .toArray(double[][]::new);
    }

    /** About twice the normal tail, at a fraction of its cost. */
    private static double chance(double depth) {
        return depth > 0 ? FastMath.exp(-depth * depth / 2) / (1 + depth) : 1;
    }
}
