package dev.longshot.models.design;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Sampling errors here are about 1.5%, so each tolerance of 8% or more has a false-alarm rate below 1e-5. */
class DesignTest {
    private static final Seed SEED = Seed.of(7);
    private static final Inputs TWO = Inputs.standardNormal(2);
    private static final BlackBox SUM = (x, seed) -> Arrays.stream(x).sum();

    private static double tail(double score) {
        return Normal.STANDARD.survivalProbability(score);
    }

    private static Analysis analysis(Inputs inputs, BlackBox box, Event event, int iterations) {
        Design design = Design.of(inputs).event(event);
        return design.analyse(design.run(box, iterations, SEED), SEED);
    }

    private static void assertProbability(double exact, Estimate estimate) {
        assertEquals(1, estimate.probability() / exact, 0.08, estimate::toString);
    }

    @Test
    void reachesTailsOfOneInAHundredMillionAndCommonEventsToo() {
        Analysis analysis = analysis(Inputs.standardNormal(4), SUM, Event.above(11.2, -2, -40), 24);
        assertProbability(tail(5.6), analysis.estimates().get(0));
        assertProbability(tail(-1), analysis.estimates().get(1));
        assertEquals(1, analysis.estimates().get(2).probability(), 1e-9);
    }

    @Test
    void theDensityOfASumIsNormalIntoItsTails() {
        Density density =
                Design.of(TWO).analyse(Design.of(TWO).run(SUM, 10, SEED), SEED).density();
        NormalDistribution exact = NormalDistribution.of(0, Math.sqrt(2));
        assertTrue(density.values()[0] < -7.5 && StatUtils.max(density.values()) > 7.5);
        // A bin's sampling error is up to 6%. With 80 bins, 30% has a false-alarm rate below 1e-4.
        for (int i = 0; i < density.values().length; i++) {
            assertEquals(exact.logDensity(density.values()[i]), Math.log(density.densities()[i]), 0.3);
            assertTrue(density.lower()[i] < density.densities()[i] && density.densities()[i] < density.upper()[i]);
        }
    }

    @Test
    void everyKindOfInputHasItsExactTail() {
        assertProbability(
                tail(6 / Math.sqrt(3)),
                analysis(TWO.correlated(new double[][] {{1, 0.5}, {0.5, 1}}), SUM, Event.below(-6), 12)
                        .estimates()
                        .get(0));
        assertProbability(
                tail(2) / tail(-1),
                analysis(
                                Inputs.of(List.of(Input.normal("a", 5, 2).truncated(3, Double.POSITIVE_INFINITY))),
                                SUM,
                                Event.above(9),
                                9)
                        .estimates()
                        .get(0));
        assertProbability(
                5e-5,
                analysis(
                                Inputs.of(List.of(Input.uniform("a", 0, 1), Input.uniform("b", 1e7, 1e7 + 1))),
                                SUM,
                                Event.below(1e7 + 0.01),
                                18)
                        .estimates()
                        .get(0));
        Analysis product = analysis(
                Inputs.of(List.of(Input.lognormal("a", 1, 0.6), Input.lognormal("b", -1, 0.8))),
                (x, seed) -> x[0] * x[1],
                Event.above(Math.exp(4)),
                12);
        assertProbability(tail(4), product.estimates().get(0));
        assertTrue(product.surrogate().logarithmic());
    }

    @Test
    void findsSeparateRegionsBehindKinks() {
        Estimate estimate = analysis(TWO, (x, seed) -> Math.max(Math.abs(x[0]), x[1]), Event.above(4), 60)
                .estimates()
                .get(0);
        assertProbability(3 * tail(4), estimate);
        assertTrue(estimate.reliable(), estimate::toString);
    }

    @Test
    void fewRunsOrAnUnreachedThresholdAreDoubted() {
        Estimate few = analysis(TWO, (x, seed) -> Math.sin(x[0]) + Math.abs(x[1]), Event.above(4), 0)
                .estimates()
                .get(0);
        assertFalse(few.reliable());
        assertTrue(few.upper() > 2 * few.lower(), few::toString);
        Estimate never = analysis(TWO, (x, seed) -> Math.tanh(x[0] + x[1]), Event.above(50), 16)
                .estimates()
                .get(0);
        assertFalse(never.reliable());
        assertTrue(never.probability() < 1e-12 && never.upper() > 0, never::toString);
    }

    @Test
    @Tag("long")
    void noiseIsFittedAndItsEffectOnTheTailIsNamed() {
        Analysis analysis = analysis(TWO, SUM.noisy(1), Event.above(5), 74);
        // The deviation of 80 normal values has an error of 8%.
        assertEquals(1, analysis.surrogate().noise(), 0.35);
        assertTrue(analysis.estimates().get(0).doubts().toString().contains("scatter"), analysis.estimates()::toString);
    }

    @ParameterizedTest
    @EnumSource(Criterion.class)
    void aBatchAvoidsDuplicatesAndPendingRuns(Criterion criterion) {
        Design design = Design.of(TWO).criterion(criterion).event(Event.above(3));
        Runs made = design.run((x, seed) -> x[0] * x[1], 4, SEED);
        Runs runs = joined(made, made);
        double[][] first = design.next(runs, 6, SEED);
        double[] pending = new double[6];
        Arrays.fill(pending, Double.NaN);
        double[][] second = design.next(joined(runs, new Runs(first, pending)), 6, SEED);
        assertEquals(
                22,
                Stream.of(made.points(), first, second)
                        .flatMap(Arrays::stream)
                        .map(Arrays::toString)
                        .distinct()
                        .count());
        assertTrue(Arrays.stream(second).flatMapToDouble(Arrays::stream).allMatch(value -> Math.abs(value) <= 6));
    }

    @Test
    void threadsChangeNothing() {
        List<String> results = Stream.of(1, 5)
                .map(threads -> {
                    Design design = Design.of(TWO).event(Event.above(1)).workers(Workers.of(threads));
                    Runs runs = design.run(BlackBox.oscillator(2).noisy(1e-3), 8, SEED);
                    Analysis analysis = design.analyse(runs, SEED).draws(5_000);
                    return Arrays.deepToString(runs.points())
                            + analysis.estimates()
                            + Arrays.toString(analysis.density().upper());
                })
                .toList();
        assertEquals(results.get(0), results.get(1));
    }

    @Test
    void aSavedSurrogatePredictsTheSame(@TempDir Path folder) throws IOException {
        Inputs inputs = Inputs.of(List.of(Input.lognormal("load", 0, 0.5), Input.uniform("wall size", 1, 2)));
        Surrogate fitted =
                analysis(inputs, (x, seed) -> x[0] / x[1], Event.above(3), 10).surrogate();
        Path file = folder.resolve("surrogate.npz");
        try (OutputStream out = Files.newOutputStream(file)) {
            fitted.archive().write(out);
        }
        assertEquals(fitted.predict(3, 1.5), Surrogate.load(file).predict(3, 1.5));
    }

    @Test
    void theFirstFormatStillOpens() {
        Surrogate stored = Surrogate.load(Path.of("src/test/resources/surrogate-format-1.npz"));
        assertEquals(List.of("load", "wall size"), stored.inputs());
        // What it predicted when it was saved; the black box gives 2.
        assertEquals(2.02545767, stored.predict(3, 1.5).value(), 1e-6);
    }

    private static Runs joined(Runs first, Runs more) {
        return new Runs(
                Vectors.concatRows(first.points(), more.points()),
                MathArrays.concatenate(first.outputs(), more.outputs()));
    }
}
