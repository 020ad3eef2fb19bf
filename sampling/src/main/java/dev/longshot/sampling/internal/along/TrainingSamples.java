package dev.longshot.sampling.internal.along;

import dev.longshot.dynamics.Seed;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * The family tree of a multilevel replicate, as examples for a {@link LearnedCoordinate}. A run makes an entry whenever the weight has
 * halved, and at growing intervals in between, so that the states of runs which fall back are seen too. It is for one thread.
 *
 * <p>A row holds the index of the entry before it, the weight, the weight of the hits that followed with no entry in between, and the
 * state's features.
 */
final class TrainingSamples {
    static final int EARLIER = 0;
    static final int WEIGHT = 1;
    static final int HITS = 2;

    /** 1 if the run stood at its highest coordinate so far. */
    static final int PAUSED = 3;

    static final int FEATURES = 4;

    private static final double WIDENING = 4;

    private final PathRules rules;
    private final boolean kept;
    private final UniformRandomProvider random;
    private final List<double[]> rows = new ArrayList<>();

    /** @param kept whether anything is written */
    TrainingSamples(PathRules rules, boolean kept, Seed seed) {
        this.rules = rules;
        this.kept = kept;
        random = seed.random();
    }

    /** Takes note of a run between two levels. */
    void paused(Run run, double weight) {
        if (!kept) {
            return;
        }
        if (run.fate == Run.Fate.HIT && run.entry >= 0) {
            rows.get(run.entry)[HITS] += weight;
        } else if (run.going() && (run.entry < 0 || weight <= rows.get(run.entry)[WEIGHT] / 2)) {
            write(run, weight, 1);
            run.gap = random.nextDouble(1, WIDENING) * WIDENING;
            run.due = run.gap;
        }
    }

    /** Takes note of a move. */
    void moved(Run run, double weight) {
        if (kept && --run.due <= 0) {
            write(run, weight, 0);
            run.gap *= WIDENING;
            run.due = run.gap;
        }
    }

    double[][] rows() {
        return rows.toArray(double[][]::new);
    }

    private void write(Run run, double weight, int paused) {
        double[] head = {run.entry, weight, 0, paused};
        rows.add(MathArrays.concatenate(head, LearnedCoordinate.features(rules, run)));
        run.entry = rows.size() - 1;
    }
}
