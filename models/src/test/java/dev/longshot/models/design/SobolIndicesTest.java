package dev.longshot.models.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Against exact indices. The tolerances are over ten times the sampling error, so false alarms are negligible. */
class SobolIndicesTest {
    private static final Seed SEED = Seed.of(3);

    private static List<Sensitivity> indices(Inputs inputs, BlackBox box, int runs) {
        Design design = Design.of(inputs).criterion(Criterion.LATIN_HYPERCUBE);
        return design.analyse(design.run(box, runs - Design.usualInitial(inputs), SEED), SEED)
                .sensitivities();
    }

    private static void assertIndices(double[] first, double[] total, List<Sensitivity> found, double tolerance) {
        assertArrayEquals(
                first, found.stream().mapToDouble(own -> own.first().value()).toArray(), tolerance);
        assertArrayEquals(
                total, found.stream().mapToDouble(own -> own.total().value()).toArray(), tolerance);
    }

    @Test
    void ishigamisFunction() {
        Inputs inputs = Inputs.of(Stream.of("a", "b", "c")
                .map(name -> Input.uniform(name, -Math.PI, Math.PI))
                .toList());
        BlackBox box = (x, seed) -> Math.sin(x[0]) * (1 + 0.1 * Math.pow(x[2], 4)) + 7 * Math.pow(Math.sin(x[1]), 2);
        List<Sensitivity> many = indices(inputs, box, 150);
        Sensitivity.Range rough = indices(inputs, box, 30).get(1).first();

        assertIndices(new double[] {0.3139, 0.4424, 0}, new double[] {0.5576, 0.4424, 0.2437}, many, 0.03);
        assertTrue(
                rough.upper() - rough.lower()
                        > 3 * (many.get(1).first().upper() - many.get(1).first().lower()),
                rough::toString);
        many.get(1)
                .effect()
                .forEach(effect -> assertEquals(
                        7 * Math.pow(Math.sin(effect.at()), 2), effect.mean().value(), 0.15));
    }

    /** For a + b with the correlation r, each explains (1 + r)/2 alone, and (1 − r)/2 is left to it. */
    @Test
    void correlatedInputs() {
        Inputs inputs = Inputs.standardNormal(2).correlated(new double[][] {{1, 0.6}, {0.6, 1}});

        assertIndices(
                new double[] {0.8, 0.8}, new double[] {0.2, 0.2}, indices(inputs, (x, seed) -> x[0] + x[1], 20), 0.02);
    }
}
