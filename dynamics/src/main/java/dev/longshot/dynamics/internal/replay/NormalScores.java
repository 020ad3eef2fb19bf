package dev.longshot.dynamics.internal.replay;

import dev.longshot.dynamics.Seed;
import java.util.function.DoubleSupplier;
import java.util.random.RandomGenerator;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * A generator each of whose values is an increasing function of one standard normal score z. Each works from the nearer tail,
 * Φ(−|z|), which keeps its relative accuracy where 1 − Φ(z) would round to 0.
 *
 * <p>The methods that are not overridden, such as bounded doubles and streams, call those that are.
 */
final class NormalScores implements RandomGenerator {
    /** The leading bits of a tail probability that the rounding of a score and of erfc leave uniform. */
    private static final int SOUND_BITS = 44;

    /** The score beyond which a tail probability nears underflow. */
    private static final double FAR = 37;

    private final DoubleSupplier scores;

    NormalScores(DoubleSupplier scores) {
        this.scores = scores;
    }

    @Override
    public double nextGaussian() {
        return scores.getAsDouble();
    }

    @Override
    public double nextGaussian(double mean, double deviation) {
        if (deviation < 0) {
            throw new IllegalArgumentException("standard deviation must be non-negative");
        }
        return mean + deviation * nextGaussian();
    }

    @Override
    public double nextDouble() {
        double z = nextGaussian();
        return z < 0 ? tail(z) : Math.min(1 - tail(z), Math.nextDown(1.0));
    }

    /** A multiple of 2⁻²⁴, as from any other generator. */
    @Override
    public float nextFloat() {
        return (word(nextGaussian()) >>> 40) * 0x1p-24f;
    }

    @Override
    public double nextExponential() {
        double z = nextGaussian();
        if (z > FAR) {
            // Mills's ratio, to a relative 1e-9 here.
            return z * z / 2 + Math.log(z * Math.sqrt(2 * Math.PI)) + 1 / (z * z);
        }
        return z < 0 ? -Math.log1p(-tail(z)) : -Math.log(tail(z));
    }

    @Override
    public boolean nextBoolean() {
        return nextGaussian() >= 0;
    }

    @Override
    public long nextLong() {
        return word(nextGaussian()) + Long.MIN_VALUE;
    }

    @Override
    public long nextLong(long bound) {
        return nextLong(0, bound);
    }

    @Override
    public long nextLong(long origin, long bound) {
        if (origin >= bound) {
            throw new IllegalArgumentException("bound must be greater than " + origin + ", not " + bound);
        }
        double z = nextGaussian();
        long word = word(z);
        long range = bound - origin;
        // A second word of the fraction keeps even the widest range uniform. It can only carry 1 into the result.
        long low = word * range;
        boolean carry = Long.compareUnsigned(low + highProduct(hash(z, 1), range), low) < 0;
        return origin + highProduct(word, range) + (carry ? 1 : 0);
    }

    @Override
    public int nextInt() {
        return (int) (nextLong() >> 32);
    }

    @Override
    public int nextInt(int bound) {
        return (int) nextLong(0, bound);
    }

    @Override
    public int nextInt(int origin, int bound) {
        return (int) nextLong(origin, bound);
    }

    private static double tail(double z) {
        return Erfc.value(Math.abs(z) / Math.sqrt(2)) / 2;
    }

    /** Φ(z)·2⁶⁴, unsigned. The bits that a double cannot give are a hash of z, as a model may use the low bits alone. */
    private static long word(double z) {
        long fromEnd = (long) (tail(z) * 0x1p64);
        int unsound = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(fromEnd) - SOUND_BITS);
        long filled = fromEnd ^ (hash(z, 0) & ((1L << unsound) - 1));
        return z < 0 ? filled : ~filled;
    }

    private static long hash(double z, int index) {
        return Seed.of(Double.doubleToLongBits(z)).child(index).value();
    }

    /** The upper half of an unsigned product. */
    private static long highProduct(long a, long b) {
        return Math.multiplyHigh(a, b) + ((a >> 63) & b) + ((b >> 63) & a);
    }
}
