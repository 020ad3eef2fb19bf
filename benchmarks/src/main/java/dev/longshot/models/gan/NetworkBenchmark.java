package dev.longshot.models.gan;

import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.BatchNorm;
import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Operation;
import dev.longshot.models.internal.nn.Optimiser;
import dev.longshot.models.internal.nn.Parameters;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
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
@Warmup(iterations = 2, time = 2)
@Measurement(iterations = 3, time = 2)
@Fork(
        value = 1,
        jvmArgsAppend = {"-XX:+UseParallelGC", "-Xmn256m", "-XX:MaxRAMPercentage=70"})
public class NetworkBenchmark {
    static final GeneratorSize PAPER = new GeneratorSize(16, 32, 1, true);
    static final int POSITIONS = 16;
    static final int BATCH = 256;

    /** The paper's batch, of 64 conditions with 32 draws each. */
    private static final int PAPER_BATCH = 2_048;

    private static final SwarmSettings SWARM = new SwarmSettings(40, 8);
    private static final int PARENTS = 16;

    /** The convolutions of the trunk, each with three taps. They are all but 1% of a sample's arithmetic. */
    private static final int PRODUCTS = 3 * (2 * 16 + 1);

    /** Snapshots, and a generator as training starts it. */
    @State(Scope.Benchmark)
    public static class Problem {
        final KuramotoSivashinsky system = KuramotoSivashinsky.standard();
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
        final Optimiser optimiser = new Optimiser(initial);
        final List<INDArray> gradients =
                List.of(Matrices.SINGLE.vector(initial.length), Matrices.SINGLE.vector(initial.length));
        final List<Generator> shards = gradients.stream()
                .map(gradient -> new Generator(
                        data.space(),
                        PAPER,
                        BATCH,
                        BatchNorm.Statistics.BATCH,
                        Parameters.in(new Parameters.Block(optimiser.values(), gradient))))
                .toList();
        final double[] observables =
                IntStream.range(0, BATCH).mapToDouble(data::observable).toArray();
        final double[][] latents = Latents.draw(BATCH, POSITIONS, Seed.of(4).random());
    }

    /** Both networks, with the settings of ks-ganisp-paper.yaml. */
    @State(Scope.Benchmark)
    public static class Adversarial extends Problem {
        final Training training = new Training(
                data,
                ConditionalMoments.fit(data, 10, Seed.of(5), two),
                new GanSettings(PAPER, 8, 12_000, 64, 32, 2, 1e-4, new Losses(1_000, 0.1, 1)),
                Seed.of(6));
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

    /** One tap of a convolution, on arrays that stay in the cache. */
    @State(Scope.Benchmark)
    public static class Product {
        final Operation gemm = Operation.product(
                Matrices.SINGLE.ones(PAPER.filters(), PAPER.filters()),
                Matrices.SINGLE.zeros(PAPER.filters(), POSITIONS * BATCH),
                1,
                Matrices.SINGLE.zeros(PAPER.filters(), POSITIONS * BATCH));
    }

    /** Forward, backward and Adam's step, on two threads. */
    @Benchmark
    @OperationsPerInvocation(2 * BATCH)
    public void trainGenerator(Alone state) {
        state.two.forEach(2, shard -> {
            Generator generator = state.shards.get(shard);
            generator.forward(state.observables, state.latents);
            generator.output().gradient().assign(0);
            generator.backward(1);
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

    /** The rate that the swarm would have if it did nothing but its products, on one thread. */
    @Benchmark
    @OperationsPerInvocation(BATCH)
    public void gemmAlone(Product state) {
        for (int product = 0; product < PRODUCTS; product++) {
            state.gemm.run();
        }
    }
}
