package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.List;
import java.util.function.Supplier;

/**
 * A score that the user typed, used as it is.
 *
 * @param text stands for the expression in hashes
 */
public record FormulaWeights(String text, FormulaWeights.Expression expression, Setting key)
        implements Weighting, Score<double[]> {

    /** A function of one particle. It is called from several threads. */
    public interface Expression {
        double value(double time, double observable, double[] state);
    }

    /** Nothing says that a function of the state does not. */
    @Override
    public boolean predicts() {
        return true;
    }

    @Override
    public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
        Supplier<Rungs> rungs = () -> Rungs.of(this, job.stages().hash("formula", text));
        return Outline.plain(job, pilot, given, Cost.of(1), draft -> rungs);
    }

    @Override
    public double[] evaluate(double time, List<? extends double[]> states, double[] observables, Seed seed) {
        double[] scores = new double[observables.length];
        for (int i = 0; i < scores.length; i++) {
            scores[i] = expression.value(time, observables[i], states.get(i));
            if (!Double.isFinite(scores[i])) {
                throw key.error("it is " + scores[i] + " at time " + Numbers.brief(time)
                        + " for a state whose observable is " + Numbers.brief(observables[i])
                        + "; a score must be finite for every state, so bound what goes into a logarithm, a root or a"
                        + " divisor, as in log(max(Q, 1e-9))");
            }
        }
        return scores;
    }

    @Override
    public boolean separable() {
        return true;
    }
}
