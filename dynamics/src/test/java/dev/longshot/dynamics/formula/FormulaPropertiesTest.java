package dev.longshot.dynamics.formula;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.longshot.dynamics.Seed;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class FormulaPropertiesTest {
    private static final List<String> NAMES = List.of("x1", "θ");
    private static final double[] POINT = {1.25, -0.5};

    /**
     * A formula with no more brackets than it needs.
     *
     * @param rank how tightly it binds: 0 for a sum, 1 for a product, 2 for a sign, and 3 for an atom
     */
    private record Written(String text, double value, int rank) {
        String asRank(int least) {
            return rank < least ? "(" + text + ")" : text;
        }
    }

    private static Written written(int depth, UniformRandomProvider random) {
        if (depth == 0) {
            int which = random.nextInt(4);
            double number = which == 2 ? random.nextInt(100) : Math.exp(random.nextDouble(-20, 20));
            return which < 2
                    ? new Written(NAMES.get(which), POINT[which], 3)
                    : new Written(which == 2 ? String.valueOf((int) number) : String.valueOf(number), number, 3);
        }
        Written a = written(random.nextInt(depth), random);
        Written b = written(depth - 1, random);
        return switch (random.nextInt(7)) {
            case 0 -> new Written(a.text() + " + " + b.asRank(1), a.value() + b.value(), 0);
            case 1 -> new Written(a.text() + "-" + b.asRank(1), a.value() - b.value(), 0);
            case 2 -> new Written(a.asRank(1) + "*" + b.asRank(2), a.value() * b.value(), 1);
            case 3 -> new Written(a.asRank(1) + " / " + b.asRank(2), a.value() / b.value(), 1);
            case 4 -> new Written("-" + b.asRank(2), -b.value(), 2);
            case 5 -> new Written("abs(" + b.text() + ")", Math.abs(b.value()), 3);
            default -> new Written("max(" + a.text() + "," + b.text() + ")", Math.max(a.value(), b.value()), 3);
        };
    }

    /** Cuts the text short, changes a character, splices it, or lengthens it by a huge number. */
    private static String damaged(String text, UniformRandomProvider random) {
        int at = random.nextInt(text.length());
        return text.substring(0, at)
                + switch (random.nextInt(4)) {
                    case 0 -> "";
                    case 1 -> (char) (text.charAt(at) ^ 1 << random.nextInt(Character.SIZE)) + text.substring(at + 1);
                    case 2 -> text.substring(random.nextInt(text.length()));
                    default -> "9".repeat(1 + random.nextInt(400)) + text.substring(at);
                };
    }

    @Test
    void aFormulaReadsBackAndItsDamageIsAnotherOrAFaultWithAColumn() {
        UniformRandomProvider random = Seed.of(1).random();
        for (int trial = 0; trial < 1_500; trial++) {
            Written formula = written(random.nextInt(7), random);
            assertEquals(formula.value(), Formula.parse(formula.text(), NAMES).value(POINT), formula.text());
            String damaged = damaged(formula.text(), random);
            try {
                Formula.parse(damaged, NAMES).value(POINT);
            } catch (IllegalArgumentException fault) {
                assertTrue(fault.getMessage().startsWith("column "), damaged + ": " + fault.getMessage());
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"max(x1, 2,5)", "min(1,880, x1)", "max(x1,1,000)", "hypot(0,05*x1,θ)"})
    void aCommaWithinANumberIsQueried(String text) {
        String message = assertThrows(IllegalArgumentException.class, () -> Formula.parse(text, NAMES))
                .getMessage();
        assertTrue(message.contains("could be one number or two"), message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"max(2,5)", "max(x1,2,5)", "max(x1,5, θ)", "max(x1, 2, 5)", "max(x1-1,5)", "max(min(7,5), 2)"})
    void plainArgumentsAreNot(String text) {
        assertEquals(5, Formula.parse(text, NAMES).value(POINT));
    }
}
