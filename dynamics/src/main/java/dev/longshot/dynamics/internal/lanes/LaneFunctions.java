package dev.longshot.dynamics.internal.lanes;

import static dev.longshot.dynamics.internal.lanes.Functions.CIRCLE;
import static dev.longshot.dynamics.internal.lanes.Functions.EXP;
import static dev.longshot.dynamics.internal.lanes.Functions.LARGEST_ANGLE;
import static dev.longshot.dynamics.internal.lanes.Functions.LARGEST_EXPONENT;
import static dev.longshot.dynamics.internal.lanes.Functions.LN2_HIGH;
import static dev.longshot.dynamics.internal.lanes.Functions.LN2_LOW;
import static dev.longshot.dynamics.internal.lanes.Functions.LOG;
import static dev.longshot.dynamics.internal.lanes.Functions.MANTISSA;
import static dev.longshot.dynamics.internal.lanes.Functions.ONE;
import static dev.longshot.dynamics.internal.lanes.Functions.PER_LN2;
import static dev.longshot.dynamics.internal.lanes.Functions.PER_QUARTER;
import static dev.longshot.dynamics.internal.lanes.Functions.QUARTER_HIGH;
import static dev.longshot.dynamics.internal.lanes.Functions.QUARTER_LOW;
import static dev.longshot.dynamics.internal.lanes.Functions.QUARTER_MIDDLE;
import static dev.longshot.dynamics.internal.lanes.Functions.ROOT_OF_HALF;
import static dev.longshot.dynamics.internal.lanes.Functions.ROUNDER;
import static dev.longshot.dynamics.internal.lanes.Functions.UNBIASED;
import static dev.longshot.dynamics.internal.lanes.Functions.WHOLE;

import java.util.function.DoubleUnaryOperator;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link Functions} in vectors. Each takes values of an array from one place to another, and their count is a multiple of {@link #WIDTH}.
 * No vector crosses a call, where it would be boxed.
 */
public final class LaneFunctions {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;

    public static final int WIDTH = SPECIES.length();

    private LaneFunctions() {}

    public static void exp(double[] values, int from, int to, int count) {
        if (!exponential(values, from, to, count, false)) {
            singly(Functions::exp, values, from, to, count);
        }
    }

    public static void tanh(double[] values, int from, int to, int count) {
        if (!exponential(values, from, to, count, true)) {
            singly(Functions::tanh, values, from, to, count);
        }
    }

    public static void sin(double[] values, int from, int to, int count) {
        if (!circle(values, from, to, count, 0)) {
            singly(Functions::sin, values, from, to, count);
        }
    }

    public static void cos(double[] values, int from, int to, int count) {
        if (!circle(values, from, to, count, 1)) {
            singly(Functions::cos, values, from, to, count);
        }
    }

    public static void log(double[] values, int from, int to, int count) {
        boolean usual = true;
        for (int p = 0; p < count; p += WIDTH) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, values, from + p);
            usual &= x.compare(VectorOperators.GE, Double.MIN_NORMAL).allTrue();
            usual &= x.compare(VectorOperators.LE, Double.MAX_VALUE).allTrue();
            LongVector bits = x.reinterpretAsLongs();
            LongVector exponent = bits.add(ONE - ROOT_OF_HALF).lanewise(VectorOperators.LSHR, MANTISSA);
            DoubleVector k = exponent.or(WHOLE).reinterpretAsDoubles().sub(UNBIASED);
            DoubleVector f = bits.sub(exponent.lanewise(VectorOperators.LSHL, MANTISSA))
                    .add(ONE)
                    .reinterpretAsDoubles()
                    .sub(1);
            DoubleVector s = f.div(f.add(2));
            DoubleVector z = s.mul(s);
            DoubleVector w = z.mul(z);
            DoubleVector even = w.mul(LOG[0])
                    .add(LOG[2])
                    .mul(w)
                    .add(LOG[4])
                    .mul(w)
                    .add(LOG[6])
                    .mul(w)
                    .add(LOG[8]);
            DoubleVector odd = w.mul(LOG[1])
                    .add(LOG[3])
                    .mul(w)
                    .add(LOG[5])
                    .mul(w)
                    .add(LOG[7])
                    .mul(w)
                    .add(LOG[9]);
            k.mul(LN2_HIGH)
                    .add(k.mul(LN2_LOW)
                            .add(f.sub(s.mul(f.sub(odd.mul(z).add(even).mul(z))))))
                    .intoArray(values, to + p);
        }
        if (!usual) {
            singly(Functions::log, values, from, to, count);
        }
    }

    private static void singly(DoubleUnaryOperator function, double[] values, int from, int to, int count) {
        for (int i = 0; i < count; i++) {
            values[to + i] = function.applyAsDouble(values[from + i]);
        }
    }

    /** Whether all the arguments were in the usual range. */
    private static boolean exponential(double[] values, int from, int to, int count, boolean hyperbolic) {
        double factor = hyperbolic ? 2 : 1;
        boolean usual = true;
        for (int p = 0; p < count; p += WIDTH) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, values, from + p).mul(factor);
            usual &= x.abs().lt(LARGEST_EXPONENT).allTrue();
            DoubleVector rounded = x.mul(PER_LN2).add(ROUNDER);
            DoubleVector k = rounded.sub(ROUNDER);
            DoubleVector r = x.sub(k.mul(LN2_HIGH)).sub(k.mul(LN2_LOW));
            DoubleVector z = r.mul(r);
            DoubleVector even = z.mul(EXP[0])
                    .add(EXP[2])
                    .mul(z)
                    .add(EXP[4])
                    .mul(z)
                    .add(EXP[6])
                    .mul(z)
                    .add(EXP[8])
                    .mul(z)
                    .add(EXP[10]);
            DoubleVector odd = z.mul(EXP[1])
                    .add(EXP[3])
                    .mul(z)
                    .add(EXP[5])
                    .mul(z)
                    .add(EXP[7])
                    .mul(z)
                    .add(EXP[9])
                    .mul(z)
                    .add(EXP[11]);
            DoubleVector power = rounded.reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, MANTISSA)
                    .add(ONE)
                    .reinterpretAsDoubles();
            odd.mul(r)
                    .add(even)
                    .mul(z)
                    .add(r)
                    .mul(power)
                    .add(power.sub(factor - 1))
                    .intoArray(values, to + p);
        }
        for (int p = 0; hyperbolic && p < count; p += WIDTH) {
            DoubleVector grown = DoubleVector.fromArray(SPECIES, values, to + p);
            grown.div(grown.add(2)).intoArray(values, to + p);
        }
        return usual;
    }

    private static boolean circle(double[] values, int from, int to, int count, long ahead) {
        double[] c = CIRCLE;
        boolean usual = true;
        for (int p = 0; p < count; p += WIDTH) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, values, from + p);
            usual &= x.abs().lt(LARGEST_ANGLE).allTrue();
            DoubleVector rounded = x.mul(PER_QUARTER).add(ROUNDER);
            DoubleVector k = rounded.sub(ROUNDER);
            DoubleVector r =
                    x.sub(k.mul(QUARTER_HIGH)).sub(k.mul(QUARTER_MIDDLE)).sub(k.mul(QUARTER_LOW));
            DoubleVector z = r.mul(r);
            DoubleVector sine = z.mul(c[0])
                    .add(c[2])
                    .mul(z)
                    .add(c[4])
                    .mul(z)
                    .add(c[6])
                    .mul(z)
                    .add(c[8]);
            DoubleVector cosine = z.mul(c[1])
                    .add(c[3])
                    .mul(z)
                    .add(c[5])
                    .mul(z)
                    .add(c[7])
                    .mul(z)
                    .add(c[9]);
            LongVector even = sine.mul(z)
                    .add(c[10])
                    .mul(z)
                    .add(c[12])
                    .mul(z)
                    .add(c[14])
                    .mul(z)
                    .mul(r)
                    .add(r)
                    .reinterpretAsLongs();
            LongVector odd = cosine.mul(z)
                    .add(c[11])
                    .mul(z)
                    .add(c[13])
                    .mul(z)
                    .add(c[15])
                    .mul(z)
                    .add(1)
                    .reinterpretAsLongs();
            LongVector quarter = rounded.reinterpretAsLongs().add(ahead);
            // A mask of ones in the even quarters picks between the two.
            odd.lanewise(
                            VectorOperators.XOR,
                            odd.lanewise(VectorOperators.XOR, even)
                                    .and(quarter.and(1).sub(1)))
                    .lanewise(VectorOperators.XOR, quarter.and(2).lanewise(VectorOperators.LSHL, Long.SIZE - 2))
                    .reinterpretAsDoubles()
                    .intoArray(values, to + p);
        }
        return usual;
    }
}
