package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.BlackBox;
import dev.longshot.models.design.Runs;
import dev.longshot.pipeline.internal.estimate.ResultJson;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Plan;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/**
 * What the stages that run a black box found.
 *
 * @param corrected the probabilities from more true runs, if the configuration has an estimator
 */
public record DesignStages(Experiments experiments, Optional<TailSummary> corrected) {

    /** Adds them to a plan. The black box is asked for only when that runs. */
    public static Supplier<DesignStages> plan(
            Plan plan, DesignConfig config, Supplier<BlackBox> box, StageStore store) {
        Supplier<Experiments> experiments = config.correction()
                .flatMap(DesignConfig.Correction::model)
                .map(file -> plan.then(() -> Experiments.stored(config, file)))
                .orElseGet(() -> plan.stage(
                        "design",
                        Cost.of(config.initial() + config.iterations()),
                        config.initial() + " fill space, and " + config.iterations() + " follow",
                        () -> Experiments.made(design(config, box.get(), store))));
        Supplier<Optional<TailSummary>> corrected = config.correction()
                .map(correction -> plan.stage(
                        Stage.ESTIMATE,
                        new Cost(
                                (double) correction.particles() * correction.replicates(),
                                (double) correction.particles() * correction.replicates(),
                                List.of("how many of the steered runs the surrogate can spare")),
                        correction.replicates() + " replicates that the surrogate steers",
                        () -> Optional.of(experiments.get().runs())
                                .filter(runs -> ResultJson.complete(store.entries()) && runs.informative())
                                .map(runs -> corrected(config, correction, box.get(), runs, store))))
                .orElse(Optional::empty);
        return () -> new DesignStages(experiments.get(), corrected.get());
    }

    /** The design's runs; or, if it is stopped, those so far, once there are enough to fit. */
    private static Runs design(DesignConfig config, BlackBox box, StageStore store) {
        Queue<Map.Entry<double[], Double>> seen = new ConcurrentLinkedQueue<>();
        BlackBox watched = (inputs, seed) -> {
            double output = box.output(inputs, seed);
            seen.add(Map.entry(inputs, output));
            return output;
        };
        return store.unlessStopped(new Stage<>("design", config.fingerprint(), Runs.class, job -> {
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
    private static TailSummary corrected(
            DesignConfig config, DesignConfig.Correction plan, BlackBox box, Runs runs, StageStore store) {
        Event event = config.event().orElseThrow();
        return store.replicated(
                plan.replicates(),
                replicates -> new Stage<>(
                                Stage.ESTIMATE,
                                List.of(config.fingerprint(), runs),
                                TailSummary.class,
                                job -> TailSummary.of(
                                        config.design(job.start((long) plan.particles() * replicates))
                                                .analyse(runs, config.seed("analysis"))
                                                .corrected(box, plan.particles(), replicates),
                                        new Levels(event, event.thresholds().size())))
                        .growing(List.of(config.fingerprintWithout("estimator"), runs, plan.particles())));
    }
}
