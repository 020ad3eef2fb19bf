package dev.longshot.models.design;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Designs with constraints, categories, noise, fidelities and several outputs, against exact answers. A check by an interval stretches it by 15%
 * or by half again, which keeps all the false alarms together below about 1 in 100.
 */
class CampaignDesignTest {
    private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
    private static final Inputs TWO = Inputs.standardNormal(2);
    private static final Seed SEED = Seed.of(11);

    private static Estimate estimate(Design design, Observations runs) {
        return design.analyse(runs, SEED).draws(10_000).estimates().get(0);
    }

    private static void assertCovers(double truth, Estimate found) {
        assertTrue(
                found.lower() / 1.15 <= truth && truth <= 1.15 * found.upper(), () -> truth + " is outside " + found);
    }

    /** Runs all over four deviations of two inputs. */
    private static Observations table(int count, BiFunction<double[], ContinuousSampler, double[]> values) {
        UniformRandomProvider random = SEED.child(count).random();
        ContinuousSampler noise = ZigguratSampler.NormalizedGaussian.of(random);
        double[][] points = IntStream.range(0, count)
                .mapToObj(i -> random.doubles(2, -4, 4).toArray())
                .toArray(double[][]::new);
        return new Observations(
                points, Arrays.stream(points).map(x -> values.apply(x, noise)).toArray(double[][]::new));
    }

    private static Observations grid(ToDoubleFunction<double[]> output) {
        double[][] points = IntStream.range(0, 81)
                .mapToObj(i -> new double[] {Math.floorDiv(i, 9) - 4, i % 9 - 4})
                .toArray(double[][]::new);
        return Observations.of(
                new Runs(points, Arrays.stream(points).mapToDouble(output).toArray()));
    }

    private static Surrogate saved(Surrogate surrogate, Path folder) throws IOException {
        try (OutputStream out = Files.newOutputStream(folder.resolve("surrogate.npz"))) {
            surrogate.archive().write(out);
        }
        return Surrogate.load(folder.resolve("surrogate.npz"));
    }

    @Test
    void tiesOnARegularPlanAreStepsOnlyIfTheOutputHasThem() {
        Estimate plane = estimate(Design.of(TWO).event(Event.above(6)), grid(x -> 2 * x[0] + x[1]));
        Estimate stairs =
                estimate(Design.of(TWO).event(Event.above(3)), grid(x -> Math.floor(0.64 * x[0] + 0.94 * x[1])));

        assertEquals(1, plane.probability() / NORMAL.survivalProbability(6 / Math.sqrt(5)), 0.1);
        assertEquals(List.of(), plane.doubts());
        assertTrue(stairs.doubtCodes().contains("ties"), stairs::toString);
    }

    @Test
    void theLogarithmIsTakenOnlyWhereItHelps() {
        Observations floored = table(60, (x, noise) ->
                new double[] {0.05 * (1 + x[1] / 1_000) + 300 * Math.max(0, Math.tanh((x[0] + x[1]) / 4))});
        Surrogate soft = Design.of(TWO).analyse(floored, SEED).surrogate();

        assertFalse(soft.logarithmic());
        assertEquals(300 * Math.tanh(0.5), soft.predict(1, 1).value(), 3);
        assertTrue(Design.of(TWO)
                .analyse(table(30, (x, noise) -> new double[] {Math.exp(x[0] + x[1])}), SEED)
                .surrogate()
                .logarithmic());
    }

    @Test
    void runsThatSayOnlyWhetherTheyFailedAreClassifiedAndChosenAlongTheEdge(@TempDir Path folder) throws IOException {
        Design design = Design.of(Inputs.of(List.of(Input.uniform("a", 0, 1), Input.uniform("b", 0, 1))))
                .event(Event.below(0))
                .countingFailures()
                .initial(30);
        Runs runs = design.run((x, seed) -> x[0] + x[1] > 1.5 ? Double.NaN : 1, 18, 6, SEED);
        Surrogate surrogate = saved(design.analyse(runs, SEED).surrogate(), folder);

        assertCovers(0.125, estimate(design, Observations.of(runs)));
        // A tenth of the square lies this near to the edge.
        assertTrue(Arrays.stream(runs.points())
                        .skip(30)
                        .filter(x -> Math.abs(x[0] + x[1] - 1.5) < 0.1)
                        .count()
                >= 6);
        assertEquals(1, surrogate.predict(0.95, 0.95).value(), 0.1);
        assertEquals(0, surrogate.predict(0.3, 0.3).value(), 0.1);
    }

    @Test
    void knownErrorsWeighTheRuns(@TempDir Path folder) throws IOException {
        Observations runs = table(60, (x, noise) -> {
            double error = noise.sample() > 0 ? 12 : 0.2;
            return new double[] {8 * x[0] + 6 * x[1] + error * noise.sample(), error};
        });
        Design design = Design.of(TWO).event(Event.above(30));
        Surrogate surrogate = design.analyse(runs, SEED).surrogate();

        assertCovers(NORMAL.survivalProbability(3), estimate(design, runs));
        assertEquals(List.of(), estimate(design, runs).doubts());
        assertEquals(surrogate.predict(1, 2), saved(surrogate, folder).predict(1, 2));
    }

    @Test
    void scatterThatIsPartOfTheOutcomeCountsAndMustBeNormal() {
        Design design = Design.of(TWO).event(Event.above(3)).scattered();
        Estimate normal =
                estimate(design, table(200, (x, noise) -> new double[] {0.8 * x[0] + 0.6 * x[1] + noise.sample()}));
        Estimate skewed = estimate(design, table(200, (x, noise) ->
                new double[] {0.8 * x[0] + 0.6 * x[1] + Math.pow(noise.sample(), 2) - 1}));

        assertCovers(NORMAL.survivalProbability(3 / Math.sqrt(2)), normal);
        assertTrue(normal.lower() > 3 * NORMAL.survivalProbability(3), normal::toString);
        assertTrue(skewed.doubtCodes().contains("scatter"), skewed::toString);
    }

    @Test
    void cheapRunsInformTheTargetWithinTheCostThatIsAllowed(@TempDir Path folder) throws IOException {
        Design design = Design.of(TWO).event(Event.above(3)).fidelities(0.1);
        BlackBox box = (x, seed) ->
                x[2] == 0 ? x[0] + 0.5 * Math.sin(2 * x[1]) : 0.7 * (x[0] + 0.5 * Math.sin(2 * x[1])) + 0.1 * x[1] - 2;
        Observations runs = design.observe(box, 8, 2, made -> false, SEED);
        Surrogate surrogate = design.analyse(runs, SEED).surrogate();
        double truth = IntStream.range(-600, 600)
                .mapToDouble(
                        k -> 0.01 * NORMAL.density(0.01 * k) * NORMAL.survivalProbability(3 - 0.5 * Math.sin(0.02 * k)))
                .sum();

        assertEquals(14, design.cost(runs), 0.1);
        assertTrue(runs.size() > 28, () -> runs.size() + " runs");
        assertEquals(1, estimate(design, runs).probability() / truth, 0.15);
        assertEquals(surrogate.predict(1, 2), saved(surrogate, folder).predict(1, 2));
    }

    @Test
    void eachOutputHasASurrogateWhateverItsScale(@TempDir Path folder) throws IOException {
        Limits limits = Limits.of(
                List.of(
                        new Limits.Limit("a", Event.Side.UPPER, 3_500, 1),
                        new Limits.Limit("b", Event.Side.LOWER, -2e-3, 1),
                        new Limits.Limit("c", Event.Side.UPPER, 2, 1)),
                "a or (b and c)");
        Design design = Design.of(Inputs.standardNormal(3)).limits(limits);
        Observations runs = design.observe(
                BlackBox.of((x, seed) -> new double[] {1e3 * x[0], 1e-3 * x[1], x[2]}, limits::excess),
                24,
                6,
                made -> false,
                SEED);
        Surrogate surrogate = saved(design.analyse(runs, SEED).surrogate(), folder);

        assertEquals(1, estimate(design, runs).probability() / 7.5008e-4, 0.12);
        assertEquals(-1e-3, surrogate.outputs().get("b").predict(0, -1, 0).value(), 1e-6);
        assertEquals(limits.excess(0, -3e-3, 2.5), surrogate.predict(0, -3, 2.5).value(), 1e-5);
    }

    @Test
    void aRunThatLacksAnOutputCountsOnlyIfTheOthersDecide() {
        Limits limits = Limits.of(
                Stream.of("a", "b", "c")
                        .map(name -> new Limits.Limit(name, Event.Side.UPPER, 0, 1))
                        .toList(),
                "a OR b and c");

        assertEquals(1, limits.excess(-1, 1, 2));
        assertEquals(3, limits.excess(3, Double.NaN, 2));
        assertEquals(-1, limits.excess(-1, Double.NaN, -2));
        assertEquals(Double.NaN, limits.excess(-1, Double.NaN, 2));
        assertThrows(IllegalArgumentException.class, () -> Limits.of(limits.list(), "a or (b and d)"));
    }

    @Test
    void noRunBreaksAConstraintAndTheLawIsCutToIt() {
        Inputs shares = Inputs.of(List.of(Input.uniform("a", 0, 1), Input.uniform("b", 0, 1)))
                .constrained(x -> 1 - x[0] - x[1]);
        Design design = Design.of(shares).event(Event.above(1.9));
        BlackBox box = (x, seed) -> {
            assertTrue(x[0] + x[1] <= 1);
            return 2 * x[0];
        };
        Analysis analysis = design.analyse(design.run(box, 18, 6, SEED), SEED).draws(20_000);

        assertEquals(1, analysis.estimates().get(0).probability() / 0.0025, 0.12);
        assertEquals(1, analysis.corrected(box, 100, 10).estimates().get(0).probability() / 0.0025, 0.15);
        assertThrows(IllegalArgumentException.class, () -> shares.constrained(x -> x[0] - 1.5));
    }

    @Test
    void candidatesAreRunOnceEachUntilNoneIsLeft() {
        double[][] candidates = table(15, (x, noise) -> x).points();
        Runs runs = Design.of(TWO)
                .event(Event.above(3))
                .candidates(candidates)
                .run((x, seed) -> x[0] + x[1] * x[1], 40, 3, SEED);

        assertEquals(
                Arrays.stream(candidates).map(Arrays::toString).sorted().toList(),
                Arrays.stream(runs.points()).map(Arrays::toString).sorted().toList());
    }

    @Test
    void categoriesHaveNoOrder() {
        double[] shifts = {1, -1, 0.8, -0.6};
        double[] weights = {0.1, 0.4, 0.2, 0.3};
        Design design = Design.of(Inputs.of(List.of(
                        Input.categorical("weld", List.of("a", "b", "c", "d"), weights), Input.normal("x", 0, 1))))
                .event(Event.above(4));
        Runs runs = design.run((x, seed) -> shifts[(int) x[0]] + x[1], 24, 6, SEED);

        assertCovers(
                IntStream.range(0, 4)
                        .mapToDouble(k -> weights[k] * NORMAL.survivalProbability(4 - shifts[k]))
                        .sum(),
                estimate(design, Observations.of(runs)));
    }

    @Test
    void aLawMayDependOnAnotherInput() {
        // x2 is x1 plus a normal draw, so its variance is 2.
        Design design = Design.of(TWO.conditional("x2", List.of("x1"), x -> Input.normal("x2", x[0], 1)))
                .event(Event.above(4.5));

        assertCovers(NORMAL.survivalProbability(4.5 / Math.sqrt(2)), estimate(design, table(30, (x, noise) ->
                new double[] {x[1]})));
    }

    /** For a normal law the exact interval of a tail's probability follows from the noncentral t law, which this approximates to 3%. */
    @Test
    void aFittedLawWidensTheInterval() {
        double[] measured = IntStream.range(0, 100)
                .mapToDouble(i -> NORMAL.inverseCumulativeProbability((i + 0.5) / 100))
                .toArray();
        Input load = Input.fitted("x1", "normal", measured, 0);
        double depth = 2.5 / load.quantile(1);
        double margin = 1.96 * Math.sqrt((1 + depth * depth / 2) / 100);
        Estimate found = estimate(
                Design.of(Inputs.of(List.of(load, Input.normal("x2", 0, 1)))).event(Event.above(2.5)),
                table(30, (x, noise) -> new double[] {x[0]}));

        assertEquals(1, found.probability() / NORMAL.survivalProbability(depth), 0.1);
        assertEquals(depth - margin, NORMAL.inverseSurvivalProbability(found.upper()), 0.1);
        assertEquals(depth + margin, NORMAL.inverseSurvivalProbability(found.lower()), 0.1);
    }
}
