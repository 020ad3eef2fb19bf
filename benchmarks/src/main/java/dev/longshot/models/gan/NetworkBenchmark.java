package dev.longshot.models.gan;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.nn.Device;
import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.NetworkParameters;
import dev.longshot.models.internal.nn.Optimiser;
import dev.longshot.models.internal.nn.Statistics;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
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

/** Samples a second through the paper's generator. It is in the networks' own package, whose parts it times. */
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
public class NetworkBenchmark {
    static final GeneratorSize PAPER = EngineWorkload.PAPER.generator();
    static final int POSITIONS = 16;
    static final int BATCH = 256;

    /** The paper's batch, of 64 conditions with 32 draws each. */
    private static final int PAPER_BATCH = 2_048;

    private static final SwarmSettings SWARM = new SwarmSettings(40, 8);
    private static final int PARENTS = 16;

    /** Snapshots, and a generator as training starts it. */
    @State(Scope.Benchmark)
    public static class Problem {
        final KuramotoSivashinsky system = KuramotoSivashinsky.standard();
        final Device device = Devices.training();
        final Engine engine = device.engine();
        final Workers two = Workers.of(2);
        final TrainingSet data = new TrainingSet(
                system,
                Snapshots.holdingOut(Trajectories.sample(system, 100, new int[] {400, 500, 600}, Seed.of(1), two), 0.1),
                Seed.of(2));
        final double[] initial = Generator.initialParameters(data.space(), PAPER, Seed.of(3));
    }

    /** The generator alone, in two shards of {@link #BATCH}. */
    @State(Scope.Benchmark)
    public static class Alone extends Problem {
        final Optimiser optimiser = new Optimiser(engine, initial);
        final List<Buffer> gradients = List.of(engine.zeros(initial.length), engine.zeros(initial.length));
        final List<Generator> shards = gradients.stream()
                .map(gradient -> new Generator(
                        data.space(),
                        PAPER,
                        BATCH,
                        Statistics.BATCH,
                        NetworkParameters.in(device, optimiser.values(), gradient)))
                .toList();
        final Buffer noGradient =
                engine.zeros(shards.get(0).output().coordinates().shape().size());
        final double[] observables =
                IntStream.range(0, BATCH).mapToDouble(data::observable).toArray();
        final double[][] latents = Latents.draw(BATCH, POSITIONS, Seed.of(4).random());
    }

    /** Both networks, with the settings of ks-ganisp-paper.yaml. */
    @State(Scope.Benchmark)
    public static class Adversarial extends Problem {
        final Training training = new EngineWorkload(EngineWorkload.PAPER).training(device);
    }

    /** Swarms for some parents. */
    @State(Scope.Benchmark)
    public static class Search extends Problem {
        final LatentSearch search =
                new LatentSearch(new TrainedGenerator(data.space(), PAPER, initial), system.symmetry(), SWARM);
        final List<LatentSearch.Request> requests = Arrays.stream(data.heldOut())
                .limit(PARENTS)
                .map(state -> new LatentSearch.Request(state, system.observe(state), 1))
                .toList();
    }

    /** Forward, backward and Adam's step, on two threads. */
    @Benchmark
    @OperationsPerInvocation(2 * BATCH)
    public void trainGenerator(Alone state) {
        state.two.forEach(2, shard -> {
            Generator generator = state.shards.get(shard);
            generator.forward(state.observables, state.latents);
            generator.backward(state.noGradient, 1);
        });
        state.optimiser.step(state.gradients, 1e-4);
    }

    /** A step of both networks with every loss, on two threads. */
    @Benchmark
    @OperationsPerInvocation(PAPER_BATCH)
    public Object trainBoth(Adversarial state) {
        return state.training.step(1_000, Shard.Turn.BOTH, state.two);
    }

    /** The whole search, alignment and the swarm's moves included, on one thread. */
    @Benchmark
    @OperationsPerInvocation(PARENTS * 40 * 8)
    public Object swarm(Search state) {
        return state.search.closest(state.requests, Seed.of(7));
    }
}
