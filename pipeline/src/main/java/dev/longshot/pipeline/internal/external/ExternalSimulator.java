package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Guide;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.Symmetry;
import dev.longshot.dynamics.internal.Driven;
import java.util.List;
import java.util.Optional;

/** A simulator in another process, which describes itself in a greeting and works on batches of states. */
public interface ExternalSimulator extends ArraySimulator, Driven, AutoCloseable {
    Protocol.Greeting greeting();

    /** Its scores or forecasts, if its greeting offers them. */
    Optional<Guide> guide();

    @Override
    default int dimension() {
        return greeting().dimension();
    }

    @Override
    default int steps() {
        return greeting().steps();
    }

    @Override
    default double timeStep() {
        return greeting().timeStep();
    }

    @Override
    default boolean stochastic() {
        return greeting().stochastic();
    }

    @Override
    default Symmetry symmetry() {
        return stateShape().isPresent() ? Symmetry.NONE : greeting().symmetry();
    }

    @Override
    default double[] start(Seed seed) {
        return startAll(List.of(seed)).get(0);
    }

    @Override
    default double observe(double[] state) {
        return observeAll(List.of(state))[0];
    }

    @Override
    void close();
}
