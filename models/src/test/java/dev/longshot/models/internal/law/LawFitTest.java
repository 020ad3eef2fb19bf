package dev.longshot.models.internal.law;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.models.design.Input;
import dev.longshot.models.internal.math.Normal;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import smile.math.MathEx;

/** Fits to a law's own quantiles, which leaves nothing to chance. */
class LawFitTest {
    private static double[] quantiles(Input input, int count) {
        return IntStream.range(0, count)
                .mapToDouble(i -> input.quantile(Normal.STANDARD.inverseCumulativeProbability((i + 0.5) / count)))
                .toArray();
    }

    static Stream<Arguments> laws() {
        return Stream.of(
                Arguments.of("normal", Input.normal("x", 1e6, 3)),
                Arguments.of("lognormal", Input.lognormal("x", -9, 0.8)),
                Arguments.of("gumbel", Input.gumbel("x", 5, 2)),
                Arguments.of("gev", Input.gev("x", 5, 2, 0.2)),
                Arguments.of("weibull", Input.weibull("x", 20, 300, 0)),
                Arguments.of("gamma", Input.gamma("x", 2.5, 1e-3, 0)),
                Arguments.of("exponential", Input.weibull("x", 1, 4, 0)),
                Arguments.of("pareto", Input.pareto("x", 0, 2, 0.25)));
    }

    @ParameterizedTest
    @MethodSource("laws")
    void findsTheLawAgain(String family, Input truth) {
        Input fitted = Input.fitted("x", family, quantiles(truth, 500), 0);

        for (double score : new double[] {-2, 0, 2}) {
            assertEquals(
                    truth.quantile(score), fitted.quantile(score), 0.01 * (truth.quantile(2) - truth.quantile(-2)));
        }
    }

    @Test
    void theSpreadOfTheMeanIsItsStandardError() {
        LawFit fit = LawFit.of("normal", quantiles(Input.normal("x", 0, 1), 100), 0);

        assertEquals(
                0.1,
                MathEx.sd(fit.possible().stream()
                        .mapToDouble(law -> law.quantile(0))
                        .toArray()),
                0.02);
        assertFalse(fit.rejected());
    }

    @Test
    void aWrongFamilyIsRejected() {
        assertTrue(LawFit.of("normal", quantiles(Input.lognormal("x", 0, 0.6), 100), 0)
                .rejected());
        assertThrows(
                IllegalArgumentException.class, () -> LawFit.of("weibull", quantiles(Input.normal("x", 0, 1), 100), 0));
    }
}
