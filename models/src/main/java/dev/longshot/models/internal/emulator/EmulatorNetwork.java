package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.sampling.internal.emulation.StateMap;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A trained map from a state to a later one: a residual network of gated blocks, convolutional for a periodic field and otherwise dense.
 * It is immutable, and safe on many threads.
 *
 * @param system the name that it was trained under
 * @param timeStep the model time that one pass covers
 */
public record EmulatorNetwork(String system, double timeStep, Scaling scaling, Fitted network) {
    private static final String KIND = "emulator";
    private static final int FORMAT = 1;
    static final int BATCH = 32;
    private static final int FILTERS = 16;
    private static final int BLOCKS = 4;
    private static final int FEWEST_UNITS = 32;
    private static final int MOST_UNITS = 256;

    EmulatorNetwork(String system, double timeStep, Scaling scaling, double[] parameters) {
        this(system, timeStep, scaling, new Fitted(blueprint(scaling), parameters, BATCH));
    }

    static Blueprint blueprint(Scaling scaling) {
        int size = scaling.size();
        if (scaling.points() == 0) {
            int units = units(size);
            return new Blueprint(
                    1,
                    size,
                    whole -> whole.residual(change -> {
                        change.dense(units, 1);
                        for (int block = 0; block < BLOCKS; block++) {
                            change.residual(gated -> gated.dense(2 * units, 0.4).gate());
                        }
                        change.dense(size, 0.05);
                    }));
        }
        return new Blueprint(
                size,
                1,
                whole -> whole.residual(change -> {
                    change.convolveWide(FILTERS, Math.min(9, (size - 1) | 1), 1);
                    IntStream.range(0, BLOCKS)
                            .forEach(block ->
                                    change.residual(gated -> gated.convolveDilated(2 * FILTERS, 1 + block % 2, 0.4)
                                            .gate()));
                    change.convolveWide(1, 5, 0.05);
                }));
    }

    private static int units(int size) {
        return Math.max(FEWEST_UNITS, Math.min(MOST_UNITS, 4 * size));
    }

    /** About the multiplications of one pass. */
    double work() {
        return (double) network.parameters().length * Math.max(1, scaling.points());
    }

    int dimension() {
        return scaling.centre().length;
    }

    /** Itself as an emulator of a system, of whose steps one pass covers some. */
    ArraySimulator of(ArraySimulator simulator, int stride) {
        return new StateMap(simulator, stride) {
            @Override
            protected void apply(List<double[]> states, int times) {
                List<double[]> later =
                        network.apply(states.stream().map(scaling::encoded).toList(), times);
                IntStream.range(0, states.size()).forEach(i -> scaling.decode(later.get(i), states.get(i)));
            }
        };
    }

    /** Reads what {@link #archive} gave. */
    public static EmulatorNetwork from(Npz archive) {
        archive.expect(KIND, FORMAT);
        double[] centre = archive.values("centre");
        double[] spread = archive.values("spread");
        double[] parameters = archive.values("parameters");
        double points = archive.number("points");
        if (spread.length != centre.length
                || !(points >= 0 && points <= centre.length)
                || !Stream.of(centre, spread, parameters)
                        .flatMapToDouble(Arrays::stream)
                        .allMatch(Double::isFinite)
                || parameters.length
                        != blueprint(new Scaling(centre, spread, (int) points)).initial(Seed.of(0)).length) {
            throw archive.damaged("its network has values that are not finite, or that do not fit together");
        }
        return new EmulatorNetwork(
                archive.text("system"),
                archive.number("time_step"),
                new Scaling(centre, spread, (int) points),
                parameters);
    }

    /** The whole model as plain arrays. */
    public Npz archive() {
        return Npz.empty()
                .stamp(KIND, FORMAT)
                .put("system", system)
                .put("time_step", timeStep)
                .put("centre", scaling.centre())
                .put("spread", scaling.spread())
                .put("points", scaling.points())
                .put("parameters", network.parameters());
    }
}
