package dev.longshot.sampling.internal.plan;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Ledger;
import dev.longshot.sampling.Packet;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A ledger that can have work done on other machines although it has inputs, as the moves of one population do. */
public interface Relay {
    /**
     * What applies some work to many inputs elsewhere; nothing if it is to be done here. It is asked before the stage's first step.
     *
     * @param work whose result depends on its input alone
     */
    Optional<UnaryOperator<List<Packet>>> elsewhere(Seed key, UnaryOperator<Packet> work);

    static Optional<UnaryOperator<List<Packet>>> of(Ledger ledger, Seed key, UnaryOperator<Packet> work) {
        return ledger instanceof Relay relay ? relay.elsewhere(key, work) : Optional.empty();
    }
}
