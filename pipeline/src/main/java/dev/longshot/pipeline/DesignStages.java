package dev.longshot.pipeline;

import dev.longshot.datasets.Npz;
import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Runs;
import dev.longshot.sampling.Event;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * What the stages that run a black box found.
 *
 * @param corrected the probabilities from more true runs, if the configuration has an estimator
 */
record DesignStages(Experiments experiments, Optional<Findings> corrected) {
    private static final Stage.Codec<Runs> RUNS = new Stage.Codec<>(
            made -> Npz.empty().put("points", made.points()).put("outputs", made.outputs()),
            archive -> new Runs(archive.array("points").rows(), archive.values("outputs")));

    static DesignStages run(DesignConfig config, BlackBox box, StageStore store) {
        Experiments experiments = config.correction()
                .flatMap(CorrectionConfig::model)
                .map(file -> Experiments.stored(config, file))
                .orElseGet(() -> Experiments.made(design(config, box, store)));
        boolean whole = Result.complete(store.entries());
        return new DesignStages(
                experiments,
                config.correction()
                        .filter(correction -> whole && experiments.runs().informative())
                        .map(correction -> corrected(config, correction, box, experiments.runs(), store)));
    }

    /** The design's runs; or, if it is stopped, those so far, once there are enough to fit. */
    private static Runs design(DesignConfig config, BlackBox box, StageStore store) {
        Queue<Map.Entry<double[], Double>> seen = new ConcurrentLinkedQueue<>();
        BlackBox watched = (inputs, seed) -> {
            double output = box.output(inputs, seed);
            seen.add(Map.entry(inputs, output));
            return output;
        };
        return store.unlessStopped(new Stage<>("design", config.fingerprint(), RUNS, job -> {
                            Runs made = config.design(job.start(config.initial() + config.iterations()))
                                    .run(
                                            watched,
                                            config.iterations(),
                                            config.requiredBox().parallel(),
                                            config.seed("design"));
                            return new Stage.Done<>(made, made.size());
                        })
                        .growing(config.fingerprintWithout("design.iterations", "estimator")))
                .orElseGet(() -> {
                    List<Map.Entry<double[], Double>> finished = List.copyOf(seen);
                    Runs some = new Runs(
                            finished.stream().map(Map.Entry::getKey).toArray(double[][]::new),
                            finished.stream().mapToDouble(Map.Entry::getValue).toArray());
                    if (!some.informative()) {
                        store.requireComplete();
                    }
                    return some;
                });
    }

    /** The stage that runs the black box where the surrogate sends it. */
    private static Findings corrected(
            DesignConfig config, CorrectionConfig plan, BlackBox box, Runs runs, StageStore store) {
        Event event = config.event().orElseThrow();
        return store.replicated(
                plan.replicates(),
                replicates -> new Stage<>(
                                EstimateStages.ESTIMATE,
                                List.of(config.fingerprint(), runs),
                                Findings.CODEC,
                                job -> Findings.of(
                                        config.design(job.start((long) plan.particles() * replicates))
                                                .analyse(runs, config.seed("analysis"))
                                                .corrected(box, plan.particles(), replicates),
                                        new Levels(event, event.thresholds().size())))
                        .growing(List.of(config.fingerprintWithout("estimator"), runs, plan.particles())));
    }
}
