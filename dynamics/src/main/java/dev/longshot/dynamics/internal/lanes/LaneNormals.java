package dev.longshot.dynamics.internal.lanes;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * The normal draws of many particles, each from its own stream. They are, bit for bit, those of Commons RNG's ziggurat on xoshiro256++. The
 * generators advance in vectors. Of 256 draws, 253 are then a word times a layer's width, and the others go to the library. It is for one thread.
 */
public final class LaneNormals {
    private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;
    private static final int WIDTH = SPECIES.length();
    private static final int LAYERS = 256;

    /** The bits of 2⁸⁴ + 2⁶³, whose second term makes the signed half positive, and of 2⁵². */
    private static final long HIGH = Double.doubleToLongBits(0x1p84 + 0x1p63);

    private static final long LOW = Double.doubleToLongBits(0x1p52);

    /** Of the first layers, whose draws need one word. */
    private static final double[] WIDTHS = IntStream.range(0, LAYERS)
            .mapToDouble(LaneNormals::width)
            .takeWhile(width -> !Double.isNaN(width))
            .toArray();

    private final long[] first;
    private final long[] second;
    private final long[] third;
    private final long[] fourth;
    private final long[] words;
    private final double[] factors;
    private final OneLane one = new OneLane();
    private final ContinuousSampler library = ZigguratSampler.NormalizedGaussian.of(one);
    private int end = Rows.START;

    /** @param most the particles that it has room for */
    public LaneNormals(int most) {
        int room = endOf(most);
        first = new long[room];
        second = new long[room];
        third = new long[room];
        fourth = new long[room];
        words = new long[room];
        factors = new double[room];
    }

    /** Begins the streams of this many particles, from their seeds' values. */
    public void seed(int particles, IntToLongFunction seeds) {
        end = endOf(particles);
        for (int i = Rows.START; i < Rows.START + particles; i++) {
            SplitMix64 source = new SplitMix64(seeds.applyAsLong(i - Rows.START));
            first[i] = source.next();
            second[i] = source.next();
            third[i] = source.next();
            fourth[i] = source.next();
        }
    }

    /** Writes each particle's next draw, from this place on. The array needs room for whole vectors. */
    public void next(double[] draws, int offset) {
        advance();
        for (int i = lookUp(Rows.START); i < end; i = lookUp(i + 1)) {
            one.lane = i;
            one.begun = false;
            factors[i] = library.sample();
            words[i] = 1;
        }
        multiply(draws, offset - Rows.START);
    }

    private static int endOf(int particles) {
        return Rows.START + (particles + WIDTH - 1) / WIDTH * WIDTH;
    }

    /** Goes on to the first draw that is no plain product. The loop has no call in it, and so stays in registers. A gather was slower. */
    private int lookUp(int from) {
        long[] all = words;
        double[] out = factors;
        for (int i = from, stop = end; i < stop; i++) {
            int layer = (int) all[i] & (LAYERS - 1);
            if (layer >= WIDTHS.length) {
                return i;
            }
            out[i] = WIDTHS[layer];
        }
        return end;
    }

    private void advance() {
        long[] a = first, b = second, c = third, d = fourth, out = words;
        for (int p = Rows.START, stop = end; p < stop; p += WIDTH) {
            LongVector s0 = LongVector.fromArray(SPECIES, a, p), s1 = LongVector.fromArray(SPECIES, b, p);
            LongVector s2 = LongVector.fromArray(SPECIES, c, p), s3 = LongVector.fromArray(SPECIES, d, p);
            LongVector sum = s0.add(s3);
            sum.lanewise(VectorOperators.LSHL, 23)
                    .or(sum.lanewise(VectorOperators.LSHR, 41))
                    .add(s0)
                    .intoArray(out, p);
            s2 = s2.lanewise(VectorOperators.XOR, s0);
            s3 = s3.lanewise(VectorOperators.XOR, s1);
            s0.lanewise(VectorOperators.XOR, s3).intoArray(a, p);
            s1.lanewise(VectorOperators.XOR, s2).intoArray(b, p);
            s2.lanewise(VectorOperators.XOR, s1.lanewise(VectorOperators.LSHL, 17))
                    .intoArray(c, p);
            s3.lanewise(VectorOperators.LSHL, 45)
                    .or(s3.lanewise(VectorOperators.LSHR, 19))
                    .intoArray(d, p);
        }
    }

    /**
     * Each word times its factor. AVX2 cannot convert words to doubles, and the JVM makes each scalar conversion wait for the last. So each half of a word becomes
     * the fraction of a power of two, which is then taken away. Only their sum rounds, as a cast does.
     */
    private void multiply(double[] draws, int shift) {
        long[] all = words;
        double[] by = factors;
        for (int p = Rows.START, stop = end; p < stop; p += WIDTH) {
            LongVector word = LongVector.fromArray(SPECIES, all, p);
            word.lanewise(VectorOperators.LSHR, 32)
                    .lanewise(VectorOperators.XOR, HIGH)
                    .reinterpretAsDoubles()
                    .sub(0x1p84 + 0x1p63 + 0x1p52)
                    .add(word.and(0xffffffffL).or(LOW).reinterpretAsDoubles())
                    .mul(DoubleVector.fromArray(DoubleVector.SPECIES_PREFERRED, by, p))
                    .intoArray(draws, p + shift);
        }
    }

    /** Asks the library, with a word that is a power of two but for the layer in its lowest bits, which rounding drops. NaN if it wants more words. */
    private static double width(int layer) {
        AtomicInteger asked = new AtomicInteger();
        UniformRandomProvider rest = new SplitMix64(0L);
        UniformRandomProvider probe = () -> asked.getAndIncrement() == 0 ? (1L << 62) + layer : rest.nextLong();
        double draw = ZigguratSampler.NormalizedGaussian.of(probe).sample();
        return asked.get() == 1 ? draw / 0x1p62 : Double.NaN;
    }

    /** One particle's stream, from the word that it has just given. */
    private final class OneLane implements UniformRandomProvider {
        private int lane;
        private boolean begun;

        @Override
        public long nextLong() {
            if (!begun) {
                begun = true;
                return words[lane];
            }
            long s0 = first[lane], s1 = second[lane], s2 = third[lane] ^ s0, s3 = fourth[lane];
            long word = Long.rotateLeft(s0 + s3, 23) + s0;
            s3 ^= s1;
            first[lane] = s0 ^ s3;
            second[lane] = s1 ^ s2;
            third[lane] = s2 ^ (s1 << 17);
            fourth[lane] = Long.rotateLeft(s3, 45);
            return word;
        }
    }
}
