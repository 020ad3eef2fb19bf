package dev.longshot.dynamics.internal.lanes;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The commonest functions of typed equations, to within 4 units in the last place. {@link LaneFunctions} takes the very same steps, so a
 * particle gets the same bits alone and in a vector, on any machine. The JVM's own vector functions round differently before and after
 * they are compiled. Arguments outside the usual range go to {@link StrictMath}.
 */
public final class Functions {
    /** Adding this rounds to a whole number, which then stands in the lowest bits. */
    static final double ROUNDER = 0x1.8p52;

    /** Each constant's first parts have so few bits that their product with a whole number is exact. */
    static final double LN2_HIGH = 0x1.62e42feep-1;

    static final double LN2_LOW = 0x1.a39ef35793c76p-33;
    static final double QUARTER_HIGH = 0x1.921fb544p0;
    static final double QUARTER_MIDDLE = 0x1.0b4611a6p-34;
    static final double QUARTER_LOW = 0x1.3198a2e037073p-69;

    static final double PER_LN2 = 0x1.71547652b82fep0;
    static final double PER_QUARTER = 2 / Math.PI;
    static final double LARGEST_EXPONENT = 700;
    static final double LARGEST_ANGLE = 1e5;
    static final int MANTISSA = 52;
    static final long ONE = 0x3ff0000000000000L;
    static final long ROOT_OF_HALF = 0x3fe6a09e667f3bcdL;

    /** A double with these bits and a stored exponent in its lowest ones, less {@link #UNBIASED}, is that exponent. */
    static final long WHOLE = 0x4330000000000000L;

    static final double UNBIASED = 0x1p52 + 1023;

    // Taylor's coefficients, from the highest power. They come in pairs, for two chains that the processor runs side by
    // side.

    /** Of (exp r − 1 − r)/r²: the even powers, and the odd ones. */
    static final double[] EXP = pairs(6, n -> 1 / factorial(2 * n + 2), n -> 1 / factorial(2 * n + 3));

    /** Of (sin r − r)/r³ and of (cos r − 1)/r², in r². */
    static final double[] CIRCLE = pairs(
            8, n -> (n % 2 == 0 ? -1 : 1) / factorial(2 * n + 3), n -> (n % 2 == 0 ? -1 : 1) / factorial(2 * n + 2));

    /** Of 2(artanh s − s)/s³, in s⁴: the even powers of s², and the odd ones. */
    static final double[] LOG = pairs(5, n -> 2.0 / (4 * n + 3), n -> 2.0 / (4 * n + 5));

    private Functions() {}

    public static double exp(double x) {
        return Math.abs(x) < LARGEST_EXPONENT ? expLess(x, 0) : StrictMath.exp(x);
    }

    public static double tanh(double x) {
        double grown = expLess(2 * x, 1);
        return Math.abs(2 * x) < LARGEST_EXPONENT ? grown / (grown + 2) : StrictMath.tanh(x);
    }

    public static double sin(double x) {
        return Math.abs(x) < LARGEST_ANGLE ? circle(x, 0) : StrictMath.sin(x);
    }

    public static double cos(double x) {
        return Math.abs(x) < LARGEST_ANGLE ? circle(x, 1) : StrictMath.cos(x);
    }

    /** With x = 2ᵏ(1 + f) and s = f/(2 + f), it is k ln 2 + 2 artanh s. */
    public static double log(double x) {
        if (!(x >= Double.MIN_NORMAL && x <= Double.MAX_VALUE)) {
            return StrictMath.log(x);
        }
        long bits = Double.doubleToRawLongBits(x);
        long exponent = (bits + (ONE - ROOT_OF_HALF)) >>> MANTISSA;
        double k = Double.longBitsToDouble(exponent | WHOLE) - UNBIASED;
        double f = Double.longBitsToDouble(bits - (exponent << MANTISSA) + ONE) - 1;
        double s = f / (f + 2);
        double z = s * s;
        double w = z * z;
        double even = LOG[0];
        double odd = LOG[1];
        for (int n = 2; n < LOG.length; n += 2) {
            even = even * w + LOG[n];
            odd = odd * w + LOG[n + 1];
        }
        return k * LN2_HIGH + (k * LN2_LOW + (f - s * (f - (odd * z + even) * z)));
    }

    /** exp x − less, from x = k ln 2 + r. */
    private static double expLess(double x, double less) {
        double rounded = x * PER_LN2 + ROUNDER;
        double k = rounded - ROUNDER;
        double r = x - k * LN2_HIGH - k * LN2_LOW;
        double z = r * r;
        double even = EXP[0];
        double odd = EXP[1];
        for (int n = 2; n < EXP.length; n += 2) {
            even = even * z + EXP[n];
            odd = odd * z + EXP[n + 1];
        }
        double power = Double.longBitsToDouble((Double.doubleToRawLongBits(rounded) << MANTISSA) + ONE);
        return ((odd * r + even) * z + r) * power + (power - less);
    }

    /** The sine, some quarter turns ahead, from x = kπ/2 + r. */
    private static double circle(double x, long ahead) {
        double rounded = x * PER_QUARTER + ROUNDER;
        double k = rounded - ROUNDER;
        double r = x - k * QUARTER_HIGH - k * QUARTER_MIDDLE - k * QUARTER_LOW;
        double z = r * r;
        double sine = CIRCLE[0];
        double cosine = CIRCLE[1];
        for (int n = 2; n < CIRCLE.length; n += 2) {
            sine = sine * z + CIRCLE[n];
            cosine = cosine * z + CIRCLE[n + 1];
        }
        long quarter = Double.doubleToRawLongBits(rounded) + ahead;
        double value = (quarter & 1) == 0 ? sine * z * r + r : cosine * z + 1;
        return (quarter & 2) == 0 ? value : -value;
    }

    private static double[] pairs(int count, IntToDoubleFunction first, IntToDoubleFunction second) {
        return IntStream.range(0, 2 * count)
                .mapToDouble(i -> (i % 2 == 0 ? first : second).applyAsDouble(count - 1 - i / 2))
                .toArray();
    }

    private static double factorial(int n) {
        return n < 2 ? 1 : n * factorial(n - 1);
    }
}
