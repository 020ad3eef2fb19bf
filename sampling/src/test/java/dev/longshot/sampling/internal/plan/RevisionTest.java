package dev.longshot.sampling.internal.plan;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class RevisionTest {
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

    private String hash(String revision) {
        Stages stages = Stages.inMemory(Workers.of(1).keeping(noting));
        return Estimation.of(Optional.empty(), Optional.empty(), 1, stages, Choices.UNHEARD)
                .revised(revision)
                .handle("estimate", 1)
                .result(String.class, List.of(1), (seed, workers) -> {
                    workers.results(new Tasks<>(Seed.of(1), 1, 1, PACKING, task -> new double[1]));
                    workers.ledger().once(Seed.of(2), PACKING, () -> new double[1]);
                    workers.ledger().checkpoints(Seed.of(3));
                    return new Stage.Done<>("done", 0);
                })
                .hash();
    }

    @Test
    void eachRevisionKeepsItsOwnWorkUnderTheSameHash() {
        String released = hash("");

        for (String revision : List.of("one", "two", "two")) {
            assertEquals(released, hash(revision));
        }
        assertEquals(9, keys.size());
    }
}
