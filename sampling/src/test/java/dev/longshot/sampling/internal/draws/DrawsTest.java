package dev.longshot.sampling.internal.draws;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.NormalTail;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;

/** Comparisons allow four standard errors: a false alarm in about 1 of 10,000 seeds each. */
class DrawsTest {
    private static final Workers WORKERS = Workers.of(2);

    /** A function of some draws, which has no adjoint. */
    private static PerformanceFunction system(int count, ToDoubleFunction<double[]> observable) {
        return new PerformanceFunction(
                new Draws() {
                    @Override
                    public int count() {
                        return count;
                    }

                    @Override
                    public int atStart() {
                        return count;
                    }

                    @Override
                    public int perStep() {
                        return 0;
                    }

                    @Override
                    public double[] observables(List<double[]> draws) {
                        return draws.stream().mapToDouble(observable).toArray();
                    }

                    @Override
                    public double[][][] states(List<double[]> draws, int[] steps) {
                        throw new UnsupportedOperationException();
                    }
                },
                1,
                1,
                64);
    }

    private static SubsetSimulation tuned(PerformanceFunction system, Event event) {
        return new SubsetSimulation(
                system,
                SubsetSimulation.climb(system, event, 5_000, Seed.of(1), WORKERS)
                        .value(),
                "");
    }

    private static SubsetSampler subset(PerformanceFunction system, Event event) {
        return new SubsetSampler(tuned(system, event), Optional.empty(), 0);
    }

    private static ImportanceSampling mixture(PerformanceFunction system, Event event) {
        return new ImportanceSampling(
                "mixture",
                "",
                system,
                MixtureFit.of(system, event, 8_000, Seed.of(1), WORKERS).value());
    }

    private static void assertAgrees(double truth, Estimate estimate, double largestError) {
        assertTrue(estimate.standardError() < largestError * truth, estimate::toString);
        assertEquals(truth, estimate.probability(), 4 * estimate.standardError(), estimate::toString);
    }

    /** Levels that followed each replicate's own runs would be some 15% too high with so few particles. */
    @Test
    void subsetSimulationIsUnbiasedWithFewParticles() {
        Event event = Event.above(2, 3.5);
        PerformanceFunction system = system(4, z -> (z[0] + z[1] + z[2] + z[3]) / 2);
        Tail tail = subset(system, event).run(event, 20, 20_000, Seed.of(2), WORKERS);
        assertAgrees(NormalTail.probability(2), tail.estimates().get(0), 0.01);
        assertAgrees(NormalTail.probability(3.5), tail.estimates().get(1), 0.025);
    }

    @Test
    void subsetSimulationIsBlindToAMonotoneMapAndToThreads() {
        Function<DoubleUnaryOperator, Function<Workers, Double>> estimate = map -> workers -> {
            Event event = Event.above(map.applyAsDouble(4));
            return subset(system(2, z -> map.applyAsDouble(z[0])), event)
                    .run(event, 100, 12, Seed.of(2), workers)
                    .estimates()
                    .get(0)
                    .probability();
        };
        assertEquals(
                estimate.apply(q -> q).apply(Workers.of(1)),
                estimate.apply(q -> Math.exp(9 * q)).apply(Workers.of(5)));
    }

    @Test
    void subsetSimulationClimbsThroughTies() {
        Event event = Event.above(4);
        assertAgrees(
                NormalTail.probability(4),
                subset(system(1, z -> Math.max(1, Math.floor(2 * z[0]) / 2)), event)
                        .run(event, 500, 100, Seed.of(2), WORKERS)
                        .estimates()
                        .get(0),
                0.1);
    }

    @Test
    void aRouteThatStartsFarBehindIsFound() {
        Event event = Event.above(5);
        PerformanceFunction system = system(20, z -> Math.max(4 + z[0] / 5.7, z[1]));
        Estimate found = mixture(system, event)
                .run(event, 500, 40, Seed.of(2), WORKERS)
                .estimates()
                .get(0);
        assertAgrees(NormalTail.probability(5.7) + NormalTail.probability(5), found, 0.04);
        assertTrue(found.reliable());
    }

    @Test
    void aWholeSphereOfInstantonsIsCovered() {
        Event event = Event.above(40);
        PerformanceFunction system = system(4, z -> Vectors.dot(z, z));
        assertAgrees(
                21 * Math.exp(-20),
                mixture(system, event)
                        .run(event, 500, 60, Seed.of(2), WORKERS)
                        .estimates()
                        .get(0),
                0.06);
    }

    @Test
    void subsetSimulationMeasuresWhatAMixtureMisses() {
        Event event = Event.above(4);
        PerformanceFunction both = system(20, z -> Math.max(z[0], z[1]));
        Proposal oneSided = mixture(system(20, z -> z[0]), event).proposal().orElseThrow();
        double half = NormalTail.probability(4);
        SubsetSimulation.Observer outweighing = new SubsetSimulation.Observer(1, (draws, level) ->
                new double[] {oneSided.logWeight(oneSided.statistics(draws)) > Math.log(5_000 * half) ? 1 : 0});
        SubsetSimulation.Observed found = tuned(both, event).run(event, 500, 100, outweighing, Seed.of(2), WORKERS);

        assertEquals(half, found.sums()[0], 0.4 * half);
    }

    @Test
    void runsThatBlowUpAreNotPassedOver() {
        Event event = Event.above(4);
        PerformanceFunction system = system(2, z -> z[0] > 4.2 ? Double.NaN : z[0]);
        assertTrue(subset(system, event)
                .run(event, 500, 60, Seed.of(2), WORKERS)
                .estimates()
                .get(0)
                .doubtCodes()
                .contains("blow-ups"));
        assertTrue(mixture(system, event)
                .run(event, 500, 40, Seed.of(2), WORKERS)
                .estimates()
                .get(0)
                .doubtCodes()
                .contains("blow-ups"));
    }

    @Test
    void anEventAboutTheOriginIsSampledByNarrowedDraws() {
        Event event = Event.above(-1e-4);
        PerformanceFunction system = system(30, z -> -(z[0] * z[0] + z[1] * z[1] + z[2] * z[2] + z[3] * z[3]));
        // A chi-square law with four degrees of freedom has x²/8 below a small x.
        assertAgrees(
                1.25e-9,
                mixture(system, event)
                        .run(event, 500, 40, Seed.of(2), WORKERS)
                        .estimates()
                        .get(0),
                0.04);
    }
}
