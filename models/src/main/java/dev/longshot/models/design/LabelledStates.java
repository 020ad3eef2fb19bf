package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.score.Features;
import dev.longshot.models.internal.score.Predictor;
import dev.longshot.sampling.Pool;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/** The labelled states of one selection, and the predictor that they teach. Each round adds to them. */
final class LabelledStates<S> {
    /** The Q-criterion picks this many states between one fit of the hyperparameters and the next. */
    private static final int BATCH = 25;

    private final Features<S> features;
    private final ScoreSettings settings;
    private final Workers workers;
    private final List<double[]> rows = new ArrayList<>();
    private double[] labels = {};

    LabelledStates(Features<S> features, ScoreSettings settings, Workers workers) {
        this.features = features;
        this.settings = settings;
        this.workers = workers;
    }

    /** Labels states of a pool until this many are labelled in all. */
    Predictor learn(Pool<S> pool, int total, Rehearsal<S> rehearsal, Seed seed) {
        // Stored scores depend on the name of this stream.
        double[][] seen = features.of(pool.step(), pool.states(), pool.recent(), seed.child("outlook"));
        boolean chosen = settings.method() == ScoreSettings.Method.SURROGATE;
        Predictor predictor = null;
        while (predictor == null || labels.length < total) {
            Seed batch = seed.child(labels.length);
            int count = chosen ? Math.min(BATCH, total - labels.length) : total - labels.length;
            int[] picks;
            if (predictor == null || predictor.process().isEmpty()) {
                picks = batch.random().ints(count, 0, seen.length).toArray();
            } else {
                double[] means = predictor.predict(seen, workers).means();
                picks = predictor.mostTelling(seen, pool.weights(), means, settings.strength(), count, batch);
            }
            label(pool, seen, picks, rehearsal, batch.child("label"));
            double[][] known = rows.toArray(double[][]::new);
            predictor = Predictor.linear(seen, known, labels);
            if (settings.method() != ScoreSettings.Method.LOOK_AHEAD) {
                predictor = predictor.withProcess(known, labels, batch.child("fit"), workers);
            }
        }
        return predictor;
    }

    /** A label is ln(mean of exp(cQ))/c over the continuations, so a state counts for more if its outcome is uncertain. */
    private void label(Pool<S> pool, double[][] seen, int[] picks, Rehearsal<S> rehearsal, Seed seed) {
        int repeats = settings.method().repeats();
        List<S> starts = IntStream.range(0, repeats * picks.length)
                .mapToObj(i -> pool.states().get(picks[i / repeats]))
                .toList();
        double[] finals = rehearsal.continuations(pool.step(), starts, seed);
        double c = settings.strength();
        double[] added = new double[picks.length];
        for (int i = 0; i < picks.length; i++) {
            double[] own = Arrays.copyOfRange(finals, i * repeats, (i + 1) * repeats);
            double extreme = c < 0 ? MathEx.min(own) : MathEx.max(own);
            double[] tilted = Vectors.map(own, q -> Math.exp(c * (q - extreme)));
            added[i] = c == 0 ? MathEx.mean(own) : extreme + Math.log(MathEx.mean(tilted)) / c;
            rows.add(seen[picks[i]]);
        }
        labels = MathArrays.concatenate(labels, added);
    }
}
