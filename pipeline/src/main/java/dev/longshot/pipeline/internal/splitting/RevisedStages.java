package dev.longshot.pipeline.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Stages whose replicates and checkpoints are kept under the name of the networks' arithmetic, so that none mixes the bits of two
 * kernels. Their hashes stay as they are, so a finished stage is reused whole, whichever kernels made it.
 */
record RevisedStages(Stages stages, String arithmetic) implements Stages {
    /** These run no generator. */
    private static final Pattern UNAFFECTED = Pattern.compile("pilot|snapshots|moments.*|comparison");

    static Estimation of(Estimation job, String arithmetic) {
        return new Estimation(
                job.simulator(),
                job.fingerprint(),
                job.asked(),
                job.seed(),
                job.plan(),
                new RevisedStages(job.stages(), arithmetic),
                job.choices(),
                job.settings(),
                job.probes());
    }

    @Override
    public <T> Stored<T> result(Stage<T> stage) {
        return stages.result(revised(stage));
    }

    @Override
    public <T> T replicated(int replicates, IntFunction<Stage<T>> sized) {
        return stages.replicated(replicates, count -> revised(sized.apply(count)));
    }

    @Override
    public <T> Optional<T> unlessStopped(Stage<T> stage) {
        return stages.unlessStopped(revised(stage));
    }

    @Override
    public long steps() {
        return stages.steps();
    }

    @Override
    public String hash(Object... values) {
        return stages.hash(values);
    }

    private <T> Stage<T> revised(Stage<T> stage) {
        if (UNAFFECTED.matcher(stage.name()).matches()) {
            return stage;
        }
        return new Stage<>(
                stage.name(),
                stage.inputs(),
                stage.growth(),
                stage.type(),
                job -> stage.work().apply(total -> {
                    Workers workers = job.start(total);
                    return workers.keeping(new Apart(workers.ledger(), arithmetic));
                }));
    }

    /** The same ledger under other keys. A key only names a record, so no random stream changes. */
    private record Apart(Ledger ledger, String name) implements Ledger {
        @Override
        public <T> List<T> results(Tasks<T> tasks, Workers workers) {
            return ledger.results(
                    new Tasks<>(
                            tasks.key().child(name),
                            tasks.count(),
                            tasks.perReplicate(),
                            tasks.packing(),
                            tasks.task()),
                    workers);
        }

        @Override
        public <T> T once(Seed key, Packing<T> packing, Supplier<T> work) {
            return ledger.once(key.child(name), packing, work);
        }

        @Override
        public Checkpoints checkpoints(Seed key) {
            return ledger.checkpoints(key.child(name));
        }
    }
}
