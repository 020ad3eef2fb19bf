package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.apache.commons.math3.stat.descriptive.moment.Variance;

/**
 * Cloning by the running sum, for a mean over time (Giardinà, Kurchan, Lecomte and Tailleur, 2011; Ragone, Wouters and Bouchet, 2018). A
 * run's score is k times its part of the mean so far, so the population ends with the mean's law tilted by exp(k × mean).
 *
 * @param rungs each has a population of its own
 * @param forecast of the rest of the sum, which is added to the part so far; none for the papers' method
 * @param tuning whether a replicate's notes are the tilted mean and variance, and then the sums for a {@link SumForecast}
 */
record MeanSplitter(
        List<MeanSplitter.Rung> rungs, int selections, Optional<SumForecast> forecast, Copies copies, boolean tuning)
        implements PathAlgorithm {
    /**
     * A tilt, and the heights that it answers.
     *
     * @param end the index after its last
     */
    record Rung(double tilt, int first, int end) {}

    @Override
    public String method() {
        return SplittingPlan.TYPE;
    }

    @Override
    public Object inputs() {
        return List.of(method(), rungs, selections, forecast.stream().toList(), copies.inputs());
    }

    @Override
    public String settings(PathRules rules) {
        double time = (rules.end - rules.from) * rules.simulator.timeStep();
        return rungs.stream()
                        .map(rung -> Numbers.brief(rung.tilt / time))
                        .collect(Collectors.joining(" and ", "the tilt c = ", ", "))
                + Numbers.count(selections) + " selections, ";
    }

    @Override
    public Passages replicate(PathRules rules, Propagator propagator, int particles, boolean traced, Seed seed) {
        Passages.Tally tally = new Passages.Tally(rules, seed);
        List<double[]> notes = new ArrayList<>();
        for (Rung rung : rungs) {
            WeightWindow population = new WeightWindow(propagator, copies, particles, traced, seed.child(rung.first));
            double factor = rung.tilt * rules.sign / (rules.end - rules.from);
            for (int selection = 0; selection < selections && !propagator.exhausted(); selection++) {
                int now = selection;
                ToDoubleFunction<Run> score = run -> factor
                        * (run.sum + (forecast.isPresent() ? forecast.get().of(rules, run, now) : 0));
                population.select(score, particles, Double.NEGATIVE_INFINITY);
                Optional<SumForecast.Interval> interval =
                        tuning ? Optional.of(new SumForecast.Interval(rules, population.runs())) : Optional.empty();
                double until = rules.end * (selection + 1) / selections;
                propagator.move(population.runs(), rules.jumps ? until : Math.floor(until), Propagator.NEVER);
                interval.ifPresent(seen -> notes.add(seen.sums()));
            }
            population.runs().forEach(run -> tally.add(run, StrictMath.exp(run.logWeight), rung.first, rung.end));
            double from = rung.first == 0 ? Double.NEGATIVE_INFINITY : rules.heights[rung.first];
            double until = rung.end == rules.heights.length ? Double.POSITIVE_INFINITY : rules.heights[rung.end];
            population.runs().stream()
                    .filter(run -> run.height >= from && run.height < until)
                    .forEach(run -> rules.keep(run, StrictMath.exp(run.logWeight)));
            if (tuning && !propagator.exhausted()) {
                notes.add(0, tilted(population.runs(), rung.tilt));
            }
            population.release();
        }
        return tally.finish(propagator, notes.toArray(double[][]::new));
    }

    private static double[] tilted(List<Run> runs, double tilt) {
        double[] logs = Vectors.of(runs, run -> run.logWeight + tilt * run.height);
        double largest = Moments.max(logs);
        double[] weights = Vectors.map(logs, log -> StrictMath.exp(log - largest));
        double[] heights = Vectors.of(runs, run -> run.height);
        double mean = new Mean().evaluate(heights, weights);
        return new double[] {mean, new Variance(false).evaluate(heights, weights, mean)};
    }
}
