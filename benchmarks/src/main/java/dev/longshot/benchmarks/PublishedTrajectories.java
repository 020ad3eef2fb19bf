package dev.longshot.benchmarks;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Prints how far the solvers stray from the trajectories that NREL/GANISP publishes as its unit tests. */
final class PublishedTrajectories {
    private PublishedTrajectories() {}

    public static void main(String[] args) {
        compare(KuramotoSivashinsky.standard(), Path.of(args[0], "KSUnitTest.npz"), 200);
        compare(Lorenz96.standard(), Path.of(args[0], "l96UnitTest.npz"), 300);
    }

    private static void compare(ArraySimulator system, Path file, int step) {
        double[][] published = Npz.read(file).array("uu").rows();
        double[] state = published[0].clone();
        system.advance(List.of(state), 0, step, Seed::of);
        double largest = IntStream.range(0, state.length)
                .mapToDouble(j -> Math.abs(state[j] - published[step][j]))
                .max()
                .orElseThrow();
        System.out.printf(Locale.ROOT, "%s, step %d: largest difference %.1e%n", file.getFileName(), step, largest);
    }
}
