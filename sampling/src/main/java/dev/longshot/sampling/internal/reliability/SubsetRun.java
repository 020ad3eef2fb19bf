package dev.longshot.sampling.internal.reliability;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import org.apache.commons.math3.util.MathArrays;

/**
 * A run of subset simulation, with what its runs in the event were like.
 *
 * @param sums for each threshold, the probability that a mixture would miss, and then each input's weighted squared score
 */
record SubsetRun(TailSummary summary, double[] sums) implements Summary {
    /** @param unseen is 1 for the draws that a mixture would miss at a threshold, and otherwise 0 */
    static SubsetSimulation.Observer observer(LimitState function, ToDoubleBiFunction<double[], Integer> unseen) {
        return new SubsetSimulation.Observer(1 + function.count(), (draws, level) -> {
            double[] own = function.ownScores().apply(draws);
            return MathArrays.concatenate(
                    new double[] {unseen.applyAsDouble(draws, level)}, MathArrays.ebeMultiply(own, own));
        });
    }

    /** @param found by a run with that {@link #observer} */
    static Stage.Done<SubsetRun> of(Event event, SubsetSimulation.Observed found) {
        Stage.Done<TailSummary> done = TailSummary.of(found.tail(), Levels.bare(event));
        return new Stage.Done<>(new SubsetRun(done.value(), found.sums()), done.steps());
    }

    @Override
    public TailSummary tail() {
        return summary;
    }

    double[] unseen() {
        return Vectors.tabulate(summary.estimates().size(), level -> sums[level * width()]);
    }

    /** The mean square of each input's normal score over the runs that reach a threshold; empty if none did. */
    double[] squares(int level) {
        double probability = summary.estimates().get(level).probability();
        return probability > 0
                ? Vectors.scaled(Arrays.copyOfRange(sums, level * width() + 1, (level + 1) * width()), 1 / probability)
                : new double[0];
    }

    private int width() {
        return sums.length / summary.estimates().size();
    }
}
