package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Moments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.FastMath;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Runs that are selected at fixed times. A run's importance is its weight times the exponential of its score. One whose importance is over
 * twice the norm is split, one under half of it plays roulette, and the others are left alone. The expected weight never changes.
 */
final class WeightWindow {
    private static final double WINDOW = 2;

    private final Propagator propagator;
    private final Copies copies;

    private final UniformRandomProvider random;
    private List<Run> runs;
    private long seen;
    private long changed;

    WeightWindow(Propagator propagator, Copies copies, int particles, boolean traced, Seed seed) {
        this.propagator = propagator;
        this.copies = copies;

        random = seed.random();
        runs = propagator.start(particles, traced);
        double each = -StrictMath.log(particles);
        runs.forEach(run -> run.logWeight = each);
    }

    List<Run> runs() {
        return runs;
    }

    /**
     * Drops the runs that have ended, and selects among the others.
     *
     * @param size the norm is the whole importance over this many runs
     * @param logLeast the logarithm of the least norm; while that holds, the population grows and dies out freely
     */
    void select(ToDoubleFunction<Run> score, double size, double logLeast) {
        List<Run> going = new ArrayList<>(runs.size());
        for (Run run : runs) {
            if (run.going()) {
                going.add(run);
            } else {
                propagator.keep(run, run.kept == null ? 0 : StrictMath.exp(run.logWeight));
                propagator.release(run);
            }
        }
        double[] ratios = new double[going.size()];
        Arrays.setAll(ratios, i -> going.get(i).logWeight + score.applyAsDouble(going.get(i)));
        double largest = Moments.max(ratios);
        double total = 0;
        for (int i = 0; i < ratios.length; i++) {
            ratios[i] = FastMath.exp(ratios[i] - largest);
            total += ratios[i];
        }
        double logNorm = Math.max(largest + FastMath.log(total / size), logLeast);
        double unit = FastMath.exp(largest - logNorm);
        List<Run> parents = new ArrayList<>();
        runs = new ArrayList<>(going.size());
        seen += ratios.length;
        double owed = random.nextDouble();
        for (int i = 0; i < ratios.length; i++) {
            Run run = going.get(i);
            double ratio = ratios[i] * unit;
            int offspring = 1;
            if (ratio > WINDOW || ratio < 1 / WINDOW) {
                changed++;
                owed += ratio;
                offspring = (int) owed;
                owed -= offspring;
                run.logWeight -= FastMath.log(ratio);
            }
            if (offspring == 0) {
                propagator.release(run);
            } else {
                runs.add(run);
                parents.addAll(Collections.nCopies(offspring - 1, run));
            }
        }
        runs.addAll(propagator.copies(parents, copies.cloner()));
    }

    /** The share of the runs that a selection has split or put to roulette. */
    double busy() {
        return (double) changed / (double) Math.max(1, seen);
    }

    void release() {
        runs.forEach(propagator::release);
    }
}
