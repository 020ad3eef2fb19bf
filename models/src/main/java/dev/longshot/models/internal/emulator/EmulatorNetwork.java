package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.sampling.internal.emulation.StateMap;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A trained map from a state to a later one: a residual network of gated blocks, convolutional for fields and otherwise dense. It is immutable, and safe on many threads.
 *
 * @param system the name that it was trained under
 * @param timeStep the model time that one pass covers
 */
public record EmulatorNetwork(String system, double timeStep, Encoding encoding, Fitted network) {
    static final String DAMAGED = "its network has values that are not finite, or that do not fit together";

    private static final String KIND = "emulator";
    private static final int FORMAT = 2;

    /** With PyTorch on the CPU, a batch of a large grid has about this many points, and at least two states. */
    private static final int BATCH_POINTS = 1 << 13;

    EmulatorNetwork(String system, double timeStep, Encoding encoding, double[] parameters) {
        this(system, timeStep, encoding, new Fitted(encoding.blueprint(), parameters, batch(encoding.blueprint())));
    }

    /** The states in one pass. */
    static int batch(Blueprint blueprint) {
        int full = ActivationLayout.LANES;
        return Devices.choice() == Devices.Choice.PYTORCH
                ? Math.max(2, Math.min(full, BATCH_POINTS / blueprint.lattice().points())) / 2 * 2
                : full;
    }

    /** About the multiplications of one pass. */
    double work() {
        return (double) network.parameters().length
                * encoding.blueprint().lattice().points();
    }

    /** Itself as an emulator of a system, of whose steps one pass covers some. */
    ArraySimulator of(ArraySimulator simulator, int stride) {
        return new StateMap(simulator, stride) {
            @Override
            protected void apply(List<double[]> states, int times) {
                List<double[]> later = encoding.advanced(
                        network, states.stream().map(encoding::encoded).toList(), times);
                IntStream.range(0, states.size()).forEach(i -> encoding.decode(later.get(i), states.get(i)));
            }
        };
    }

    /** Reads what {@link #archive} gave. */
    public static EmulatorNetwork from(Npz archive) {
        archive.expect(KIND, FORMAT);
        Encoding encoding = Encoding.from(archive);
        double[] parameters = archive.values("parameters");
        if (!Arrays.stream(parameters).allMatch(Double::isFinite)
                || parameters.length != encoding.blueprint().size().parameters()) {
            throw archive.damaged(DAMAGED);
        }
        return new EmulatorNetwork(archive.text("system"), archive.number("time_step"), encoding, parameters);
    }

    /** The whole model as plain arrays. */
    public Npz archive() {
        Npz archive =
                Npz.empty().stamp(KIND, encoding.format()).put("system", system).put("time_step", timeStep);
        encoding.addTo(archive);
        return archive.put("parameters", network.parameters());
    }
}
