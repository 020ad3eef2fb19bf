package dev.longshot.dynamics.formula;

/** The operations on two numbers. */
enum Operator {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    POWER,
    MIN,
    MAX,
    ATAN2,
    HYPOT;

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
        };
    }
}
