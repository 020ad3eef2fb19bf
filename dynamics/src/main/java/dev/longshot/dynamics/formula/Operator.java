package dev.longshot.dynamics.formula;

/** The operations on two numbers. A truth is 1 and a falsehood 0, and a comparison with NaN is NaN, so that no fault is hidden. */
enum Operator {
    ADD("+"),
    SUBTRACT("-"),
    MULTIPLY("*"),
    DIVIDE("/"),
    POWER("pow"),
    MIN("min"),
    MAX("max"),
    ATAN2("atan2"),
    HYPOT("hypot"),
    LESS("<"),
    AT_MOST("<="),
    GREATER(">"),
    AT_LEAST(">="),
    EQUAL("=="),
    UNEQUAL("!="),
    AND("and"),
    OR("or");

    /** Its sign or name in a formula. Java has the same, except for {@code and} and {@code or}. */
    final String symbol;

    Operator(String symbol) {
        this.symbol = symbol;
    }

    /** Whether a power is taken by multiplying, which is many times faster. */
    static boolean multiplies(double exponent) {
        return exponent == 2 || exponent == 3 || exponent == 4;
    }

    double apply(double left, double right) {
        return switch (this) {
            case ADD -> left + right;
            case SUBTRACT -> left - right;
            case MULTIPLY -> left * right;
            case DIVIDE -> left / right;
            case POWER ->
                multiplies(right)
                        ? left * left * (right > 2 ? left : 1) * (right > 3 ? left : 1)
                        : StrictMath.pow(left, right);
            case MIN -> Math.min(left, right);
            case MAX -> Math.max(left, right);
            case ATAN2 -> StrictMath.atan2(left, right);
            case HYPOT -> StrictMath.hypot(left, right);
            case LESS -> truth(left < right, left, right);
            case AT_MOST -> truth(left <= right, left, right);
            case GREATER -> truth(left > right, left, right);
            case AT_LEAST -> truth(left >= right, left, right);
            case EQUAL -> truth(left == right, left, right);
            case UNEQUAL -> truth(left != right, left, right);
            case AND -> left == 0 ? 0 : truth(right != 0, left, right);
            case OR -> left < 0 || left > 0 ? 1 : truth(right != 0, left, right);
        };
    }

    private static double truth(boolean holds, double left, double right) {
        return Double.isNaN(left) || Double.isNaN(right) ? Double.NaN : holds ? 1 : 0;
    }
}
