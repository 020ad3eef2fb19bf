package dev.longshot.pipeline.internal.splitting;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RevisedStagesTest {
    private static final Packing<double[]> PACKING = new Packing<>(Packet::add, Packet::next, values -> 1);

    private final Set<Long> keys = new HashSet<>();

    private final Ledger noting = new Ledger() {
        @Override
        public <T> List<T> results(Tasks<T> tasks, Workers workers) {
            keys.add(tasks.key().value());
            return Ledger.super.results(tasks, workers);
        }

        @Override
        public <T> T once(Seed key, Packing<T> packing, Supplier<T> work) {
            keys.add(key.value());
            return work.get();
        }

        @Override
        public Checkpoints checkpoints(Seed key) {
            keys.add(key.value());
            return Checkpoints.NONE;
        }
    };

    private Stages fresh() {
        return Stages.inMemory(Workers.of(1).keeping(noting));
    }

    @ParameterizedTest
    @CsvSource({"estimate,9", "calibration,9", "pilot,3"})
    void eachArithmeticKeepsItsOwnWorkUnderTheSameHash(String name, int distinct) {
        Stage<String> stage = new Stage<>(name, List.of(1), String.class, job -> {
            Workers workers = job.start(1);
            workers.results(new Tasks<>(Seed.of(1), 1, 1, PACKING, task -> new double[1]));
            workers.ledger().once(Seed.of(2), PACKING, () -> new double[1]);
            workers.ledger().checkpoints(Seed.of(3));
            return new Stage.Done<>("done", 0);
        });
        String released = fresh().result(stage).hash();
        for (String arithmetic : List.of("one", "two", "two")) {
            assertEquals(
                    released,
                    new RevisedStages(fresh(), arithmetic).result(stage).hash());
        }
        assertEquals(distinct, keys.size());
    }
}
