package dev.longshot.benchmarks;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Lorenz96;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Forecaster;
import dev.longshot.sampling.MonteCarlo;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Time per particle-step of Monte Carlo on one thread, initial draws and observable included, with the launcher's flags. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 2)
@Measurement(iterations = 4, time = 1)
@Fork(
        value = 2,
        jvmArgsAppend = {
            "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
            "-XX:ObjectAlignmentInBytes=64",
            "-XX:+UseParallelGC"
        })
@State(Scope.Benchmark)
public class SolverBenchmark {
    private static final int PARTICLES = 256;

    private final MonteCarlo<double[]> ks = oneBatch(KuramotoSivashinsky.standard());
    private final Forecaster<double[]> forecaster = Forecaster.coarse(KuramotoSivashinsky.standard());
    private final List<double[]> states = Arrays.stream(Trajectories.sample(
                    KuramotoSivashinsky.standard(), PARTICLES, new int[] {480}, Seed.of(1), Workers.of(1)))
            .map(run -> run[0])
            .toList();
    private final MonteCarlo<double[]> lorenz = oneBatch(Lorenz96.standard());

    @Benchmark
    @OperationsPerInvocation(PARTICLES * 600)
    public Tail kuramotoSivashinsky() {
        return ks.estimate(Event.above(2), Seed.of(1));
    }

    @Benchmark
    @OperationsPerInvocation(PARTICLES * 1_270)
    public Tail lorenz96() {
        return lorenz.estimate(Event.above(1_300), Seed.of(1));
    }

    /** One coarse forecast over 120 steps, which Longshot counts as 32 of them. */
    @Benchmark
    @OperationsPerInvocation(PARTICLES)
    public double[][] coarseForecast() {
        return forecaster.predict(480, states, Seed.of(1));
    }

    private static MonteCarlo<double[]> oneBatch(ArraySimulator system) {
        return MonteCarlo.of(system).particles(PARTICLES).replicates(1).workers(Workers.of(1));
    }
}
