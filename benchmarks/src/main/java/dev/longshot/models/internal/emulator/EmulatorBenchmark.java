package dev.longshot.models.internal.emulator;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Passes a second through a learned emulator of Kuramoto-Sivashinsky. It is in the network's own package, whose parts it times. */
@State(Scope.Benchmark)
@OutputTimeUnit(TimeUnit.SECONDS)
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 5, time = 2)
@Fork(
        value = 1,
        jvmArgsAppend = {
            "--add-modules=jdk.incubator.vector",
            "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
            "-XX:ObjectAlignmentInBytes=64",
            "-XX:+UseParallelGC",
            "-Xmn256m",
            "-XX:MaxRAMPercentage=70"
        })
public class EmulatorBenchmark {
    private static final int STATES = 256;
    private static final int PASSES = 20;
    private static final int POINTS = 68;

    private final ArraySimulator system = KuramotoSivashinsky.standard();
    private final Scaling scaling =
            new Scaling(new double[system.dimension()], Vectors.tabulate(system.dimension(), j -> 1), POINTS);
    private final ArraySimulator emulator =
            new EmulatorNetwork("", 2, scaling, scaling.blueprint().initial(Seed.of(1))).of(system, 8);
    private final List<double[]> starts =
            system.startAll(IntStream.range(0, STATES).mapToObj(Seed::of).toList());

    /** Whole forecasts on one thread, with the change of grid at both ends. */
    @Benchmark
    @OperationsPerInvocation(STATES * PASSES)
    public Object forecast() {
        List<double[]> states = starts.stream().map(double[]::clone).toList();
        emulator.advance(states, 0, PASSES, Seed::of);
        return states;
    }
}
