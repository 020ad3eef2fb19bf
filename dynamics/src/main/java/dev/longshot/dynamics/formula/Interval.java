package dev.longshot.dynamics.formula;

/**
 * The values that a formula can take while its variables stay within some ranges, by interval arithmetic (Moore, 1966). It may be wider than
 * they are, and is exact for ranges that are single points.
 */
record Interval(double low, double high) {
    private static final Interval ALL = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    private static final Interval EITHER = new Interval(0, 1);

    static Interval of(Term term, double[] lows, double[] highs) {
        if (term instanceof Term.Variable variable) {
            return hull(lows[variable.index()], highs[variable.index()]);
        }
        if (term instanceof Term.Call call) {
            return of(call.argument(), lows, highs).apply(call.function());
        }
        if (term instanceof Term.Choice choice) {
            Interval test = of(choice.condition(), lows, highs).truth();
            Interval first = of(test.high > 0 ? choice.yes() : choice.no(), lows, highs);
            Interval second = test.point() ? first : of(choice.no(), lows, highs);
            return hull(first.low, first.high, second.low, second.high);
        }
        if (term instanceof Term.Chain chain) {
            Interval result = of(chain.first(), lows, highs);
            for (Term.Link link : chain.links()) {
                result = result.apply(link.operator(), of(link.operand(), lows, highs));
            }
            return result;
        }
        return hull(term.value(lows));
    }

    private Interval apply(Elementary function) {
        if (point()) {
            return hull(function.apply(low));
        }
        return switch (function) {
            case ABS, COSH -> hull(function.apply(low), function.apply(high), function.apply(holds(0) ? 0 : low));
            case SQRT, LOG, LN, LOG10, LOG2 -> hull(function.apply(Math.max(0, low)), function.apply(high));
            case ASIN, ACOS -> hull(function.apply(Math.max(-1, low)), function.apply(Math.min(1, high)));
            case SIN, COS -> {
                double crest = function == Elementary.SIN ? Math.PI / 2 : 0;
                yield hull(
                        meets(crest, 2 * Math.PI) ? 1 : function.apply(low),
                        meets(crest + Math.PI, 2 * Math.PI) ? -1 : function.apply(low),
                        Double.isFinite(high - low) ? function.apply(low) : 0,
                        Double.isFinite(high - low) ? function.apply(high) : 0);
            }
            case TAN -> meets(Math.PI / 2, Math.PI) ? ALL : hull(function.apply(low), function.apply(high));
            case NOT -> hull(1 - truth().low, 1 - truth().high);
            case SIGN, FLOOR, CEIL, CBRT, EXP, ATAN, SINH, TANH -> hull(function.apply(low), function.apply(high));
        };
    }

    private Interval apply(Operator operator, Interval right) {
        if (point() && right.point()) {
            return hull(operator.apply(low, right.low));
        }
        return switch (operator) {
            case ADD, SUBTRACT, MIN, MAX, LESS, AT_MOST, GREATER, AT_LEAST -> corners(operator, right);
            case MULTIPLY -> zero() || right.zero() ? hull(0) : corners(operator, right);
            case DIVIDE -> right.holds(0) ? ALL : corners(operator, right);
            case POWER -> power(right);
            case ATAN2 -> holds(0) ? new Interval(-Math.PI, Math.PI) : corners(operator, right);
            case HYPOT -> apply(Elementary.ABS).corners(operator, right.apply(Elementary.ABS));
            case EQUAL, UNEQUAL ->
                low > right.high || high < right.low ? hull(operator == Operator.EQUAL ? 0 : 1) : EITHER;
            case AND, OR -> truth().corners(operator, right.truth());
        };
    }

    private Interval power(Interval exponent) {
        if (low >= 0) {
            return corners(Operator.POWER, exponent);
        }
        if (!exponent.point() || (exponent.low < 0 && holds(0))) {
            return ALL;
        }
        return exponent.low % 2 == 0
                ? apply(Elementary.ABS).corners(Operator.POWER, exponent)
                : new Interval(exponent.low % 1 == 0 ? low : 0, high).corners(Operator.POWER, exponent);
    }

    /** For an operation that is monotone in each operand. */
    private Interval corners(Operator operator, Interval right) {
        return hull(
                operator.apply(low, right.low),
                operator.apply(low, right.high),
                operator.apply(high, right.low),
                operator.apply(high, right.high));
    }

    /** As a condition: 1 where it is not 0. */
    private Interval truth() {
        return new Interval(holds(0) ? 0 : 1, zero() ? 0 : 1);
    }

    /** Whether it holds a phase, or that plus any whole number of periods. */
    private boolean meets(double phase, double period) {
        return !(phase + period * Math.ceil((low - phase) / period) > high);
    }

    private boolean holds(double value) {
        return low <= value && value <= high;
    }

    private boolean point() {
        return low == high;
    }

    private boolean zero() {
        return point() && low == 0;
    }

    /** The least one with these values. Nothing is known of one that is NaN. */
    private static Interval hull(double... values) {
        double least = values[0];
        double most = values[0];
        for (double value : values) {
            least = Math.min(least, value);
            most = Math.max(most, value);
        }
        return Double.isNaN(least) ? ALL : new Interval(least, most);
    }
}
