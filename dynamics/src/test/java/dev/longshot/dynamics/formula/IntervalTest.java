package dev.longshot.dynamics.formula;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IntervalTest {
    private static final List<String> NAMES = List.of("x", "y");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x*y - x/y",
                "sin(3*x) + cos(y)",
                "-sin(x)*tan(y)",
                "x^2 - y^3",
                "abs(x)^y + sqrt(y)",
                "-cosh(x) + log(y)",
                "if(x > y and not(x == 1), 5, -x)",
                "hypot(x, y) - atan2(x, y)",
                "-min(x, y) + (x != y) + floor(x)",
                "x^-2 + acos(y)",
                "(x <= 0 or y >= 1)*exp(-x)"
            })
    void holdsEveryValueInItsRangesAndIsExactAtAPoint(String text) {
        Formula formula = Formula.parse(text, NAMES);
        UniformRandomProvider random = Seed.of(1).random();
        for (int box = 0; box < 300; box++) {
            double[] from = random.doubles(2, -4, 4).toArray();
            double[] to = Arrays.stream(from)
                    .map(value -> value + random.nextDouble(-2, 2))
                    .toArray();
            Interval range = Interval.of(formula.root(), from, to);
            for (int point = 0; point < 30; point++) {
                double[] at = {
                    from[0] + random.nextDouble() * (to[0] - from[0]), from[1] + random.nextDouble() * (to[1] - from[1])
                };
                double value = formula.value(at);
                assertTrue(
                        Double.isNaN(value) || (range.low() <= value && value <= range.high()),
                        () -> value + " outside " + range);
                assertTrue(Double.isNaN(value)
                        || (formula.upperBound(at, at) == value && formula.lowerBound(at, at) == value));
            }
        }
    }
}
