package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.gan.Gan;
import dev.longshot.models.gan.SwarmSettings;
import dev.longshot.models.internal.restore.Restorer;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.Ensemble;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.ShapedCloner;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds learned models of Kuramoto-Sivashinsky against true stretches that end in the tail. */
final class TailForecasts {
    private static final ArraySimulator SYSTEM = KuramotoSivashinsky.standard();

    /** A stretch has this many steps, which are 40 time units. The last two of each run are looked at. */
    private static final int LENGTH = 160;

    private static final int BATCHES = 50;
    private static final int BATCH = 4_000;
    private static final double EXTREME = 2.45;
    private static final double LASTING = 2.55;
    private static final int KICKS = 200;

    private TailForecasts() {}

    /** Takes the folder of a run of ks-full.yaml, whose kicks are tried, and then emulators' files. */
    public static void main(String[] args) {
        int[] steps = {SYSTEM.steps() - 2 * LENGTH, SYSTEM.steps() - LENGTH, SYSTEM.steps()};
        List<double[][]> extreme = IntStream.range(0, BATCHES)
                .mapToObj(batch -> Trajectories.sample(SYSTEM, BATCH, steps, Seed.of(batch), Workers.of(2)))
                .flatMap(Arrays::stream)
                .flatMap(run -> Stream.of(Arrays.copyOfRange(run, 0, 2), Arrays.copyOfRange(run, 1, 3)))
                .filter(stretch -> SYSTEM.observe(stretch[1]) >= EXTREME)
                .toList();
        Arrays.stream(args).skip(1).forEach(file -> forecast(file, extreme));
        List<double[]> lasting = extreme.stream()
                .filter(stretch -> SYSTEM.observe(stretch[0]) >= LASTING && SYSTEM.observe(stretch[1]) >= LASTING)
                .map(stretch -> stretch[0])
                .toList();
        Gan gan = Gan.from(Npz.read(Path.of(args[0], "gan.npz")));
        Restorer restorer = Restorer.from(Npz.read(Path.of(args[0], "restorer.npz")));
        double[][] usual = Arrays.stream(Trajectories.sample(SYSTEM, 128, steps, Seed.of(BATCHES), Workers.of(2)))
                .map(run -> run[2])
                .toArray(double[][]::new);
        boolean[] driving = new boolean[SYSTEM.dimension()];
        Arrays.fill(driving, true);
        double spread = Math.sqrt(Moments.mean(SYSTEM.observeAll(List.of(usual))));
        for (double size : new double[] {0.12, restorer.largest()}) {
            kick("white noise", size, Cloner.gaussian(size), lasting);
            kick("shaped", size, new ShapedCloner(SYSTEM, Ensemble.of(usual, driving), size / spread), lasting);
            kick("the GAN and the swarm", size, gan.controlledCloner(SYSTEM, new SwarmSettings(2, 2), size), lasting);
        }
        Cloner<double[]> guide = gan.controlledCloner(SYSTEM, new SwarmSettings(2, 1), 1);
        kick(
                "the same, restored",
                restorer.largest(),
                restorer.cloner(Optional.of(guide), restorer.largest(), 0),
                lasting);
    }

    /** Prints the mean absolute error of an emulator's forecasts. */
    private static void forecast(String file, List<double[][]> stretches) {
        EmulatorNetwork network = EmulatorNetwork.from(Npz.read(Path.of(file)));
        List<double[]> states =
                stretches.stream().map(stretch -> stretch[0].clone()).toList();
        network.of(SYSTEM, 1)
                .advance(states, 0, (int) Math.round(LENGTH * SYSTEM.timeStep() / network.timeStep()), Seed::of);
        double error = Moments.mean(Vectors.tabulate(
                states.size(),
                i -> Math.abs(
                        SYSTEM.observe(states.get(i)) - SYSTEM.observe(stretches.get(i)[1]))));
        System.out.printf(
                Locale.ROOT,
                "%s: an error of %.4f on %d stretches, in passes of %s%n",
                file,
                error,
                states.size(),
                network.timeStep());
    }

    /** Prints the share of the lasting states that still last after a kick, with its error. */
    private static void kick(String name, double size, Cloner<double[]> cloner, List<double[]> lasting) {
        double[] shares = Vectors.tabulate(lasting.size(), i -> {
            List<double[]> clones =
                    Stream.generate(lasting.get(i)::clone).limit(KICKS).toList();
            cloner.perturb(0, Cloning.broods(clones, SYSTEM.observeAll(clones)), Seed.of(i));
            SYSTEM.advance(clones, 0, LENGTH, Seed::of);
            return (double) Arrays.stream(SYSTEM.observeAll(clones))
                            .filter(value -> value >= LASTING)
                            .count()
                    / KICKS;
        });
        System.out.printf(
                Locale.ROOT,
                "%s, of size %.2f: %.2f +- %.2f of %d states last%n",
                name,
                size,
                Moments.mean(shares),
                Math.sqrt(Moments.variance(shares) / shares.length),
                shares.length);
    }
}
