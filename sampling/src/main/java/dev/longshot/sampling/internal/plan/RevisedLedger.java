package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Checkpoints;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The same ledger under the keys of a revision. A key only names a record, so no random stream changes. */
record RevisedLedger(Ledger ledger, String name) implements Ledger, Relay {
    @Override
    public <T> List<T> results(Tasks<T> tasks, Workers workers) {
        Seed key = tasks.key().child(name);
        return ledger.results(
                new Tasks<>(key, tasks.count(), tasks.perReplicate(), tasks.packing(), tasks.task()), workers);
    }

    @Override
    public <T> T once(Seed key, Packing<T> packing, Supplier<T> work) {
        return ledger.once(key.child(name), packing, work);
    }

    @Override
    public Checkpoints checkpoints(Seed key) {
        return ledger.checkpoints(key.child(name));
    }

    @Override
    public Optional<UnaryOperator<List<Packet>>> elsewhere(Seed key, UnaryOperator<Packet> work) {
        return Relay.of(ledger, key.child(name), work);
    }
}
