package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npy;
import dev.longshot.datasets.Npz;
import dev.longshot.datasets.NumericArray;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KolmogorovFlow;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Lattice;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Descent;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The measurements on Kolmogorov flow and on a network for fields. It is in the emulator's own package, whose parts it uses. */
final class FlowBenchmark {
    private static final ArraySimulator FLOW = KolmogorovFlow.standard();

    /** The steps in one unit of time. */
    private static final int UNIT = 25;

    private static final int CONTROL_TIME = 20_000;
    private static final int FORECASTS = 1_024;

    private FlowBenchmark() {}

    /** Takes {@code control SEED FILE}, {@code skill SEED MODEL}, {@code solver} or {@code training}. */
    public static void main(String[] args) throws IOException {
        switch (args[0]) {
            case "control" -> control(Seed.of(Long.parseLong(args[1])), Path.of(args[2]));
            case "skill" -> skill(Seed.of(Long.parseLong(args[1])), EmulatorNetwork.from(Npz.read(Path.of(args[2]))));
            case "solver" -> solver();
            default -> training();
        }
    }

    private static List<double[]> settled(int count, Seed seed) {
        return Arrays.stream(Trajectories.sample(FLOW, count, new int[] {FLOW.steps()}, seed, Workers.of(2)))
                .map(run -> run[0])
                .toList();
    }

    /** One plain run, with a state for each unit of time. */
    private static void control(Seed seed, Path file) throws IOException {
        List<double[]> state = settled(1, seed.child("control"));
        double[] values = new double[(CONTROL_TIME + 1) * FLOW.dimension()];
        for (int first = 0; first < values.length; first += FLOW.dimension()) {
            System.arraycopy(state.get(0), 0, values, first, FLOW.dimension());
            FLOW.advance(state, 0, UNIT, Seed::of);
        }
        try (OutputStream out = Files.newOutputStream(file)) {
            Npy.write(new NumericArray(List.of(CONTROL_TIME + 1, 32, 32), values), out);
        }
    }

    /** The correlation of the forecast dissipation with the true one, from independent states. */
    private static void skill(Seed seed, EmulatorNetwork network) {
        List<double[]> truth = settled(FORECASTS, seed.child("skill"));
        List<double[]> forecast = truth.stream().map(double[]::clone).toList();
        double[] present = FLOW.observeAll(truth);
        int stride = (int) Math.round(network.timeStep() / FLOW.timeStep());
        ArraySimulator emulator = network.of(FLOW, stride);
        for (int steps = stride; steps <= 20 * UNIT; steps += stride) {
            FLOW.advance(truth, 0, stride, Seed::of);
            emulator.advance(forecast, 0, 1, Seed::of);
            System.out.printf(
                    Locale.ROOT,
                    "after %d: the emulator %.3f, the present value %.3f%n",
                    steps / UNIT,
                    Moments.correlation(emulator.observeAll(forecast), FLOW.observeAll(truth)),
                    Moments.correlation(present, FLOW.observeAll(truth)));
        }
    }

    private static void solver() {
        List<double[]> states = settled(256, Seed.of(1));
        long begun = System.nanoTime();
        FLOW.advance(states, 0, 500, Seed::of);
        System.out.printf(
                Locale.ROOT, "%.1f microseconds a step%n", (double) (System.nanoTime() - begun) / 1e3 / 256 / 500);
    }

    /** Six residual layers of 32 channels on 32 × 32 points, in batches of 32 on one thread, on the device that is asked for. */
    private static void training() {
        Lattice.Side side = new Lattice.Side(32, true);
        Blueprint blueprint = new Blueprint(new Lattice(List.of(side, side)), 1, network -> {
            network.convolve(32, 1);
            IntStream.range(0, 6)
                    .forEach(block ->
                            network.residual(body -> body.convolve(32, 0.5).prelu()));
            network.convolve(1, 0.1);
        });
        List<double[]> states =
                FLOW.startAll(IntStream.range(0, 32).mapToObj(Seed::of).toList());
        long begun = 0;
        int steps = 40;
        for (int round = 0; round < 2; round++) {
            begun = System.nanoTime();
            new Descent(blueprint, steps, 1, 32, 1e-4, 0, false)
                    .from(
                            blueprint.initial(Seed.of(1)),
                            seed -> new Descent.Minibatch(states, (row, output) -> output),
                            Seed.of(2),
                            Workers.of(1));
        }
        System.out.printf(
                Locale.ROOT,
                "%s, from Java: %.0f samples a second%n",
                Devices.training().name(),
                32e9 * steps / (double) (System.nanoTime() - begun));
    }
}
