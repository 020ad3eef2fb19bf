package dev.longshot.pipeline.internal.store;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.models.design.LearnedScore;
import dev.longshot.models.design.Observations;
import dev.longshot.models.design.Runs;
import dev.longshot.models.gan.ConditionalMoments;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.internal.emulator.EmulatorNetwork;
import dev.longshot.models.internal.math.WeightedSample;
import dev.longshot.models.internal.restore.Restorer;
import dev.longshot.models.internal.value.ValueScore;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.Reweighted;
import dev.longshot.sampling.internal.particles.PlainStates;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** How each type of a stage's result is laid out in its file. A type that is not listed here is stored as JSON. */
final class StageFormats {
    private record Format<T>(Class<T> type, Function<T, Npz> encode, Function<Npz, T> decode) {
        Npz write(Object value) {
            return encode.apply(type.cast(value));
        }
    }

    private static final List<Format<?>> FORMATS = List.of(
            new Format<>(
                    Histories.class,
                    pilot -> Npz.empty().put("times", pilot.times()).put("observables", pilot.values()),
                    archive -> new Histories(archive.values("times"), rows(archive, "observables"))),
            // The replicates are many, and are stored as an array; the rest is JSON.
            new Format<>(
                    TailSummary.class,
                    summary -> json(summary.withReplicates(new double[0][])).put("replicates", summary.replicates()),
                    archive -> json(archive, TailSummary.class).withReplicates(rows(archive, "replicates"))),
            new Format<>(
                    Reweighted.class,
                    found -> json(with(found, new double[0][])).put("replicates", found.replicates()),
                    archive -> with(json(archive, Reweighted.class), rows(archive, "replicates"))),
            new Format<>(PlainStates.class, StageFormats::plainStates, StageFormats::plainStates),
            new Format<>(Ensemble.class, StageFormats::ensemble, StageFormats::ensemble),
            new Format<>(Instanton[].class, StageFormats::instantons, StageFormats::instantons),
            new Format<>(
                    Snapshots.class,
                    snapshots ->
                            Npz.empty().put("training", snapshots.training()).put("held_out", snapshots.heldOut()),
                    archive -> new Snapshots(rows(archive, "training"), rows(archive, "held_out"))),
            new Format<>(
                    WeightedSample.class,
                    sample -> Npz.empty().put("points", sample.points()).put("weights", sample.weights()),
                    archive -> new WeightedSample(rows(archive, "points"), archive.values("weights"))),
            new Format<>(
                    Observations.class,
                    made -> Npz.empty().put("points", made.points()).put("values", made.values()),
                    archive -> new Observations(rows(archive, "points"), rows(archive, "values"))),
            new Format<>(
                    Runs.class,
                    made -> Npz.empty().put("points", made.points()).put("outputs", made.outputs()),
                    archive -> new Runs(rows(archive, "points"), archive.values("outputs"))));

    private StageFormats() {}

    static <T> Npz encode(Class<T> type, T value) {
        return format(type).map(format -> format.write(value)).orElseGet(() -> json(value));
    }

    static <T> T decode(Class<T> type, Npz archive) {
        return format(type)
                .map(format -> type.cast(format.decode().apply(archive)))
                .orElseGet(() -> json(archive, type));
    }

    private static Optional<Format<?>> format(Class<?> type) {
        boolean network = type.getPackageName().equals(Gan.class.getPackageName())
                || List.of(LearnedScore.class, Restorer.class, ValueScore.class, EmulatorNetwork.class)
                        .contains(type);
        List<Format<?>> known = network ? Models.FORMATS : FORMATS;
        return known.stream().filter(format -> format.type() == type).findFirst();
    }

    /** These stand apart so that a run without networks never loads ND4J. */
    private static final class Models {
        static final List<Format<?>> FORMATS = List.of(
                new Format<>(ConditionalMoments.class, ConditionalMoments::archive, ConditionalMoments::from),
                new Format<>(EmulatorNetwork.class, EmulatorNetwork::archive, EmulatorNetwork::from),
                new Format<>(Restorer.class, Restorer::archive, Restorer::from),
                new Format<>(ValueScore.class, ValueScore::archive, ValueScore::from),
                new Format<>(Gan.class, Gan::archive, Gan::from),
                new Format<>(LearnedScore.class, LearnedScore::archive, LearnedScore::from));
    }

    private static Npz json(Object value) {
        return Npz.empty().put("json", Json.write(value));
    }

    private static <T> T json(Npz archive, Class<T> type) {
        return Json.read(archive.text("json"), type);
    }

    private static double[][] rows(Npz archive, String name) {
        return archive.array(name).rows();
    }

    private static Reweighted with(Reweighted found, double[][] replicates) {
        return new Reweighted(found.estimates(), replicates, found.blowUps(), found.steps());
    }

    private static Npz plainStates(PlainStates runs) {
        Npz archive = Npz.empty().put("runs", runs.rows().length);
        IntStream.range(0, runs.rows().length).forEach(run -> archive.put("rows_" + run, runs.rows()[run]));
        return archive;
    }

    private static PlainStates plainStates(Npz archive) {
        return new PlainStates(IntStream.range(0, (int) archive.number("runs"))
                .mapToObj(run -> rows(archive, "rows_" + run))
                .toArray(double[][][]::new));
    }

    private static Npz ensemble(Ensemble ensemble) {
        Npz archive = json(ensemble.withStates(new double[0][][]));
        IntStream.range(0, ensemble.steps().length).forEach(t -> archive.put("states_" + t, ensemble.states()[t]));
        return archive;
    }

    private static Ensemble ensemble(Npz archive) {
        Ensemble bare = json(archive, Ensemble.class);
        return bare.withStates(IntStream.range(0, bare.steps().length)
                .mapToObj(t -> rows(archive, "states_" + t))
                .toArray(double[][][]::new));
    }

    private static Npz instantons(Instanton[] all) {
        double[][] summary = Arrays.stream(all)
                .map(one -> new double[] {
                    one.value(), one.action(), one.multiplier(), one.residual(), one.curvature(), one.ways()
                })
                .toArray(double[][]::new);
        Npz archive = Npz.empty().put("summary", summary);
        for (int i = 0; i < all.length; i++) {
            archive.put("controls_" + i, all[i].controls().toArray(double[][]::new));
        }
        return archive;
    }

    private static Instanton[] instantons(Npz archive) {
        double[][] rows = rows(archive, "summary");
        Instanton[] all = new Instanton[rows.length];
        for (int i = 0; i < all.length; i++) {
            double[] row = rows[i];
            all[i] = new Instanton(
                    row[0], row[1], row[2], row[3], row[4], (int) row[5], List.of(rows(archive, "controls_" + i)));
        }
        return all;
    }
}
