package dev.longshot.sampling.internal.density;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathPoint;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.paths.PathSample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Paths for the methods of a density, whose own runs are only seen at the horizon. They are drawn alike about each threshold's instanton and
 * the unforced run, and have the exact weights of that mixture.
 */
final class InstantonPaths {
    private InstantonPaths() {}

    /** Makes this many runs, and gives their steps. */
    static long record(AdditiveNoise system, List<Instanton> instantons, int runs, Seed seed, Workers workers) {
        PathRecorder recorder = PathRecorder.of(workers.ledger(), 0, 1, 1, seed).orElseThrow();
        List<double[]> controls = new ArrayList<>();
        instantons.forEach(instanton -> controls.addAll(instanton.controls()));
        // A run at half the strength shows the levels on the way.
        controls.addAll(controls.stream()
                .map(control -> Vectors.scaled(control, 0.5))
                .limit(1)
                .toList());
        controls.add(new double[system.noiseLength()]);
        int[] times = recorder.keeping().even();
        List<PathSample.Path> paths = workers.map(runs, run -> {
            UniformRandomProvider random = seed.child(run).random();
            ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
            double[] noise =
                    Vectors.map(controls.get(random.nextInt(controls.size())), value -> value + normal.sample());
            double logRatio = new LogWeights(Vectors.of(
                            controls, control -> Vectors.dot(control, noise) - Vectors.dot(control, control) / 2))
                    .logSum();
            double[][] states = system.path(noise);
            PathPoint last = recorder.along(
                    Arrays.stream(times).mapToObj(step -> states[step]).toArray(double[][]::new));
            workers.done(system.steps());
            return new PathSample.Path(
                    run,
                    controls.size() * StrictMath.exp(-logRatio),
                    recorder.keeping().sign() * last.observable(),
                    last);
        });
        recorder.add(new PathSample(paths, 0));
        recorder.finish(1.0 / runs);
        return (long) runs * system.steps();
    }
}
