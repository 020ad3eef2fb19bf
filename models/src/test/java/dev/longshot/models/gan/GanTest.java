package dev.longshot.models.gan;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.datasets.Npz;
import dev.longshot.datasets.Snapshots;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.KuramotoSivashinsky;
import dev.longshot.dynamics.OrnsteinUhlenbeck;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Rehearsal;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Trajectories;
import dev.longshot.sampling.Weights;
import dev.longshot.sampling.Workers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GanTest {
    private static final KuramotoSivashinsky SYSTEM = Fixtures.smallSystem(64);
    private static TrainingSet data;
    private static ConditionalMoments moments;
    private static Gan gan;

    @BeforeAll
    static void train() {
        data = Fixtures.data(SYSTEM, 1_500);
        moments = ConditionalMoments.fit(data, 400, Seed.of(1), Fixtures.WORKERS);
        gan = Gan.train("small", data, moments, Fixtures.settings(3_000, false), Seed.of(2), Fixtures.WORKERS);
    }

    private static Cloner.Brood<double[]> brood(double[] parent, int clones) {
        return new Cloner.Brood<>(
                parent,
                SYSTEM.observe(parent),
                Stream.generate(parent::clone).limit(clones).toList());
    }

    private static List<Cloner.Brood<double[]>> typicalBroods(int clones) {
        return IntStream.range(10, 30)
                .mapToObj(i -> brood(
                        data.space()
                                .basis()
                                .state(data.coordinates(
                                        i * data.size() / 40, Seed.of(i).random())),
                        clones))
                .toList();
    }

    private static byte[] bytes(Gan model) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        model.archive().write(out);
        return out.toByteArray();
    }

    @Test
    void controlledClonesTakeStepsOfTheSetSizeWithMeanZero() {
        Gan gan = Gan.from(Npz.read(Path.of("src/test/resources/gan-format-1.npz")));
        ArraySimulator simulator = KuramotoSivashinsky.of(gan.dimension(), 8 * Math.PI, 0.25, 10);
        double[] parent = gan.assessment().example();
        List<double[]> clones = Stream.generate(parent::clone).limit(2_000).toList();
        // The observable is far outside what the generator knows.
        gan.controlledCloner(simulator, new SwarmSettings(2, 2), 0.1)
                .perturb(0, List.of(new Cloner.Brood<>(parent, 50, clones)), Seed.of(1));
        clones.forEach(
                clone -> assertEquals(0.1 * Math.sqrt(parent.length), MathArrays.distance(clone, parent), 1e-12));
        // Over six standard errors.
        for (int j = 0; j < parent.length; j++) {
            int point = j;
            assertEquals(
                    parent[j],
                    clones.stream().mapToDouble(clone -> clone[point]).average().orElseThrow(),
                    0.025);
        }
    }

    @Test
    void tailStatesReachBeyondTheSnapshots() {
        OrnsteinUhlenbeck system = OrnsteinUhlenbeck.standard();
        Snapshots snapshots = Snapshots.holdingOut(
                Trajectories.sample(system, 1_000, new int[] {32}, Seed.of(1), Workers.of(1)), 0.1);
        Rehearsal<double[]> rehearsal =
                Splitting.of(system).selections(15).rehearsal(Weights.fixed(4).score(Event.Side.UPPER, null));
        double[][] added = TailStates.added(snapshots, system, rehearsal, Event.Side.UPPER, 16, 20, Seed.of(2))
                .training();
        assertTrue(Arrays.stream(added).skip(900).allMatch(state -> state[0] > 1.3));
        assertTrue(Arrays.stream(added).filter(state -> state[0] > 2.5).count() > 50);
    }

    @Test
    void learnsTheObservableAndTheSpectrum() {
        Assessment untrained = Gan.train(
                        "small", data, moments, Fixtures.settings(1, false), Seed.of(2), Fixtures.WORKERS)
                .assessment();
        Assessment trained = gan.assessment();
        assertTrue(trained.observableError() < 1e-5);
        assertTrue(
                trained.unstretchedError() < untrained.unstretchedError() / 2, () -> "" + trained.unstretchedError());
        assertTrue(trained.deviationError() < 0.1, () -> "" + trained.deviationError());
        assertTrue(trained.spectrumError() < 0.25, () -> "" + trained.spectrumError());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void threadsChangeNoBitOfAModel(boolean batchNorm) throws IOException {
        IntFunction<Gan> trained = threads -> Gan.train(
                "small",
                data,
                ConditionalMoments.fit(data, 5, Seed.of(1), Workers.of(threads)),
                Fixtures.settings(30, batchNorm),
                Seed.of(3),
                Workers.of(threads));
        assertArrayEquals(bytes(trained.apply(1)), bytes(trained.apply(4)));
    }

    @Test
    void clonesAreDistinctSortedAndHaveTheAskedObservable() {
        List<Cloner.Brood<double[]>> broods = typicalBroods(11);
        List<Clones> made =
                gan.cloner(SYSTEM, new SwarmSettings(8, 5), 50, 0.1, -0.05).perturb(60, broods, Seed.of(4));

        assertEquals(220, made.get(0).count());
        assertEquals(Clones.Origin.GENERATED, made.get(0).origin());
        for (Cloner.Brood<double[]> brood : broods) {
            double previous = 0;
            for (double[] clone : brood.clones()) {
                assertEquals(brood.observable() - 0.05, SYSTEM.observe(clone), 1e-5);
                assertTrue(MathArrays.distance(clone, brood.parent()) > previous);
                previous = MathArrays.distance(clone, brood.parent());
            }
        }
    }

    @Test
    void theSearchBringsClonesCloser() {
        ToDoubleFunction<SwarmSettings> distance = swarm -> gan.cloner(SYSTEM, swarm, 50, 0.1, 0)
                .perturb(60, typicalBroods(1), Seed.of(5))
                .get(0)
                .totalDistance();
        assertTrue(distance.applyAsDouble(new SwarmSettings(16, 1)) < 0.75 * distance.applyAsDouble(SwarmSettings.OFF));
        assertTrue(distance.applyAsDouble(new SwarmSettings(16, 20))
                < 0.9 * distance.applyAsDouble(new SwarmSettings(16, 1)));
    }

    @Test
    void noiseStandsInWhereTheModelWasNotTrained() {
        Cloner<double[]> cloner = gan.cloner(SYSTEM, new SwarmSettings(4, 2), 50, 0.1, 0);
        Clones early = cloner.perturb(49, typicalBroods(10), Seed.of(6)).get(0);
        assertEquals(Clones.Origin.NOISE_TOO_EARLY, early.origin());
        assertEquals(0.1 * Math.sqrt(64), early.totalDistance() / early.count(), 0.03);

        List<Clones> beyond = cloner.perturb(
                60, List.of(brood(MathArrays.scale(10, gan.assessment().example()), 3)), Seed.of(6));
        assertEquals(List.of(0L, 3L), beyond.stream().map(Clones::count).toList());
        assertEquals(Clones.Origin.NOISE_OUT_OF_RANGE, beyond.get(1).origin());
    }

    /** A model that an earlier build wrote. Its numbers may move by rounding alone, and the file must never be remade. */
    @Test
    void aModelOfFormat1StillGeneratesTheSameStates() {
        Npz archive = Npz.read(Path.of("src/test/resources/gan-format-1.npz"));
        assertEquals(
                "kuramoto-sivashinsky (points 32, length 25.1327412287)",
                Gan.from(archive).system());
        TrainedGenerator generator = TrainedGenerator.from(archive);
        double[] coordinates = generator
                .generate(
                        new double[] {1.5},
                        Latents.draw(1, generator.latentDimension(), Seed.of(1).random()))
                .get(0)
                .coordinates();
        assertArrayEquals(
                new double[] {1.00488, 1.20025, 1.12914, 0.04218},
                Arrays.copyOfRange(generator.space().basis().state(coordinates), 0, 4),
                1e-4);
    }

    @Test
    void aStoredModelMakesTheSameClones(@TempDir Path folder) throws IOException {
        Gan read = Gan.from(Npz.read(Files.write(folder.resolve("gan.npz"), bytes(gan))));
        Function<Gan, List<Clones>> clones = model ->
                model.cloner(SYSTEM, new SwarmSettings(4, 2), 50, 0.1, 0).perturb(60, typicalBroods(2), Seed.of(7));
        assertEquals(clones.apply(gan), clones.apply(read));
        assertArrayEquals(bytes(gan), bytes(read));
        assertThrows(
                IllegalArgumentException.class,
                () -> read.cloner(Fixtures.smallSystem(128), SwarmSettings.OFF, 50, 0.1, 0));
    }
}
