package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.SPECIES;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;
import static dev.longshot.dynamics.Lanes.place;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;

/**
 * The passes of a {@link LaneFft}. Each is one flat loop, with its places and twiddle factors in tables: nested loops of a few
 * turns each cost more than the arithmetic.
 */
final class Butterflies {
    /** Six are used. With a power of two, the compiler checks the table's bounds once for the loop. */
    private static final int FACTORS = 8;

    private Butterflies() {}

    /**
     * One radix-4 pass.
     *
     * @param stride the elements between a butterfly's four values
     * @param starts where each butterfly begins
     * @param factors for each, the cosine and sine of its three twiddle factors
     */
    record Level(int stride, int[] starts, double[] factors) {
        static Level of(int length, int size) {
            int quarter = size / 4;
            int[] starts = new int[length / 4];
            double[] factors = new double[FACTORS * starts.length];
            for (int n = 0; n < starts.length; n++) {
                int j = n % quarter;
                starts[n] = START + (n / quarter * size + j) * COMPLEX;
                for (int power = 1; power <= 3; power++) {
                    double angle = 2 * Math.PI * (power * j * (length / size)) / length;
                    factors[FACTORS * n + 2 * power - 2] = StrictMath.cos(angle);
                    factors[FACTORS * n + 2 * power - 1] = StrictMath.sin(angle);
                }
            }
            return new Level(quarter * COMPLEX, starts, factors);
        }

        /** With the factors for this many lines, which all groups of lines then share. */
        Level repeated(int lines) {
            double[] all = new double[lines * factors.length];
            Arrays.setAll(all, i -> factors[i % factors.length]);
            return new Level(stride, starts, all);
        }

        /** The same pass on some lines of a plane, each from its own offset, and with its values a step apart. */
        Level along(int[] lines, int step) {
            return new Level(
                    stride / COMPLEX * step,
                    Arrays.stream(lines)
                            .flatMap(line ->
                                    Arrays.stream(starts).map(start -> START + line + (start - START) / COMPLEX * step))
                            .toArray(),
                    factors);
        }
    }

    static void pairs(double[] x) {
        for (int p = START; p < place(x.length); p += 2 * COMPLEX) {
            DoubleVector ar = load(x, p), ai = load(x, p + WIDTH);
            DoubleVector br = load(x, p + COMPLEX), bi = load(x, p + COMPLEX + WIDTH);
            ar.add(br).intoArray(x, p);
            ai.add(bi).intoArray(x, p + WIDTH);
            ar.sub(br).intoArray(x, p + COMPLEX);
            ai.sub(bi).intoArray(x, p + COMPLEX + WIDTH);
        }
    }

    /** The radix-4 pass on neighbours, whose twiddle factors are all 1. */
    static void forwardUntwiddled(double[] x) {
        for (int a = START; a < place(x.length); a += 4 * COMPLEX) {
            int b = a + COMPLEX, c = b + COMPLEX, d = c + COMPLEX;
            DoubleVector ar = load(x, a), ai = load(x, a + WIDTH), br = load(x, b), bi = load(x, b + WIDTH);
            DoubleVector cr = load(x, c), ci = load(x, c + WIDTH), dr = load(x, d), di = load(x, d + WIDTH);
            DoubleVector pr = ar.add(cr), pi = ai.add(ci), qr = br.add(dr), qi = bi.add(di);
            DoubleVector mr = ar.sub(cr), mi = ai.sub(ci), nr = br.sub(dr), ni = bi.sub(di);
            pr.add(qr).intoArray(x, a);
            pi.add(qi).intoArray(x, a + WIDTH);
            pr.sub(qr).intoArray(x, b);
            pi.sub(qi).intoArray(x, b + WIDTH);
            mr.add(ni).intoArray(x, c);
            mi.sub(nr).intoArray(x, c + WIDTH);
            mr.sub(ni).intoArray(x, d);
            mi.add(nr).intoArray(x, d + WIDTH);
        }
    }

    /** A radix-4 pass, by decimation in frequency. */
    static void forwardTwiddled(double[] x, Level level) {
        int s = place(level.stride());
        int[] starts = level.starts();
        double[] w = level.factors();
        for (int n = 0; n < starts.length; n++) {
            int a = place(starts[n]), b = a + s, c = b + s, d = c + s, t = FACTORS * n;
            DoubleVector c1 = all(w[t]), s1 = all(w[t + 1]), c2 = all(w[t + 2]), s2 = all(w[t + 3]);
            DoubleVector c3 = all(w[t + 4]), s3 = all(w[t + 5]);
            DoubleVector ar = load(x, a), ai = load(x, a + WIDTH), br = load(x, b), bi = load(x, b + WIDTH);
            DoubleVector cr = load(x, c), ci = load(x, c + WIDTH), dr = load(x, d), di = load(x, d + WIDTH);
            DoubleVector pr = ar.add(cr), pi = ai.add(ci), qr = br.add(dr), qi = bi.add(di);
            DoubleVector mr = ar.sub(cr), mi = ai.sub(ci), nr = br.sub(dr), ni = bi.sub(di);
            pr.add(qr).intoArray(x, a);
            pi.add(qi).intoArray(x, a + WIDTH);
            DoubleVector re = pr.sub(qr), im = pi.sub(qi);
            re.fma(c2, im.mul(s2)).intoArray(x, b);
            im.mul(c2).sub(re.mul(s2)).intoArray(x, b + WIDTH);
            re = mr.add(ni);
            im = mi.sub(nr);
            re.fma(c1, im.mul(s1)).intoArray(x, c);
            im.mul(c1).sub(re.mul(s1)).intoArray(x, c + WIDTH);
            re = mr.sub(ni);
            im = mi.add(nr);
            re.fma(c3, im.mul(s3)).intoArray(x, d);
            im.mul(c3).sub(re.mul(s3)).intoArray(x, d + WIDTH);
        }
    }

    static void backwardUntwiddled(double[] x) {
        for (int a = START; a < place(x.length); a += 4 * COMPLEX) {
            int b = a + COMPLEX, c = b + COMPLEX, d = c + COMPLEX;
            DoubleVector ar = load(x, a), ai = load(x, a + WIDTH), br = load(x, b), bi = load(x, b + WIDTH);
            DoubleVector cr = load(x, c), ci = load(x, c + WIDTH), dr = load(x, d), di = load(x, d + WIDTH);
            DoubleVector pr = ar.add(br), pi = ai.add(bi), qr = cr.add(dr), qi = ci.add(di);
            DoubleVector mr = ar.sub(br), mi = ai.sub(bi), nr = cr.sub(dr), ni = ci.sub(di);
            pr.add(qr).intoArray(x, a);
            pi.add(qi).intoArray(x, a + WIDTH);
            mr.sub(ni).intoArray(x, b);
            mi.add(nr).intoArray(x, b + WIDTH);
            pr.sub(qr).intoArray(x, c);
            pi.sub(qi).intoArray(x, c + WIDTH);
            mr.add(ni).intoArray(x, d);
            mi.sub(nr).intoArray(x, d + WIDTH);
        }
    }

    /** The adjoint of {@link #forwardTwiddled}: decimation in time. */
    static void backwardTwiddled(double[] x, Level level) {
        int s = place(level.stride());
        int[] starts = level.starts();
        double[] w = level.factors();
        for (int n = 0; n < starts.length; n++) {
            int a = place(starts[n]), b = a + s, c = b + s, d = c + s, t = FACTORS * n;
            DoubleVector c1 = all(w[t]), s1 = all(w[t + 1]), c2 = all(w[t + 2]), s2 = all(w[t + 3]);
            DoubleVector c3 = all(w[t + 4]), s3 = all(w[t + 5]);
            DoubleVector ar = load(x, a), ai = load(x, a + WIDTH), re = load(x, b), im = load(x, b + WIDTH);
            DoubleVector br = re.mul(c2).sub(im.mul(s2)), bi = im.fma(c2, re.mul(s2));
            re = load(x, c);
            im = load(x, c + WIDTH);
            DoubleVector cr = re.mul(c1).sub(im.mul(s1)), ci = im.fma(c1, re.mul(s1));
            re = load(x, d);
            im = load(x, d + WIDTH);
            DoubleVector dr = re.mul(c3).sub(im.mul(s3)), di = im.fma(c3, re.mul(s3));
            DoubleVector pr = ar.add(br), pi = ai.add(bi), qr = cr.add(dr), qi = ci.add(di);
            DoubleVector mr = ar.sub(br), mi = ai.sub(bi), nr = cr.sub(dr), ni = ci.sub(di);
            pr.add(qr).intoArray(x, a);
            pi.add(qi).intoArray(x, a + WIDTH);
            mr.sub(ni).intoArray(x, b);
            mi.add(nr).intoArray(x, b + WIDTH);
            pr.sub(qr).intoArray(x, c);
            pi.sub(qi).intoArray(x, c + WIDTH);
            mr.add(ni).intoArray(x, d);
            mi.sub(nr).intoArray(x, d + WIDTH);
        }
    }

    /**
     * {@link #backwardTwiddled}, the squares and {@link #forwardTwiddled}, without leaving the registers. The factors are read twice, as AVX2 has
     * too few registers to hold them.
     */
    static void turnSquaring(double[] x, Level level) {
        int s = place(level.stride());
        int[] starts = level.starts();
        double[] w = level.factors();
        for (int n = 0; n < starts.length; n++) {
            int a = place(starts[n]), b = a + s, c = b + s, d = c + s, t = FACTORS * n;
            DoubleVector c1 = broadcast(SPECIES, w[t]),
                    s1 = broadcast(SPECIES, w[t + 1]),
                    c2 = broadcast(SPECIES, w[t + 2]),
                    s2 = broadcast(SPECIES, w[t + 3]);
            DoubleVector c3 = broadcast(SPECIES, w[t + 4]), s3 = broadcast(SPECIES, w[t + 5]);
            DoubleVector ar = fromArray(SPECIES, x, a),
                    ai = fromArray(SPECIES, x, a + WIDTH),
                    re = fromArray(SPECIES, x, b),
                    im = fromArray(SPECIES, x, b + WIDTH);
            DoubleVector br = re.mul(c2).sub(im.mul(s2)), bi = im.fma(c2, re.mul(s2));
            re = fromArray(SPECIES, x, c);
            im = fromArray(SPECIES, x, c + WIDTH);
            DoubleVector cr = re.mul(c1).sub(im.mul(s1)), ci = im.fma(c1, re.mul(s1));
            re = fromArray(SPECIES, x, d);
            im = fromArray(SPECIES, x, d + WIDTH);
            DoubleVector dr = re.mul(c3).sub(im.mul(s3)), di = im.fma(c3, re.mul(s3));
            DoubleVector pr = ar.add(br), pi = ai.add(bi), qr = cr.add(dr), qi = ci.add(di);
            DoubleVector mr = ar.sub(br), mi = ai.sub(bi), nr = cr.sub(dr), ni = ci.sub(di);
            ar = pr.add(qr);
            ai = pi.add(qi);
            br = mr.sub(ni);
            bi = mi.add(nr);
            cr = pr.sub(qr);
            ci = pi.sub(qi);
            dr = mr.add(ni);
            di = mi.sub(nr);
            ar = ar.mul(ar);
            ai = ai.mul(ai);
            br = br.mul(br);
            bi = bi.mul(bi);
            cr = cr.mul(cr);
            ci = ci.mul(ci);
            dr = dr.mul(dr);
            di = di.mul(di);
            pr = ar.add(cr);
            pi = ai.add(ci);
            qr = br.add(dr);
            qi = bi.add(di);
            mr = ar.sub(cr);
            mi = ai.sub(ci);
            nr = br.sub(dr);
            ni = bi.sub(di);
            pr.add(qr).intoArray(x, a);
            pi.add(qi).intoArray(x, a + WIDTH);
            c2 = broadcast(SPECIES, w[t + 2]);
            s2 = broadcast(SPECIES, w[t + 3]);
            re = pr.sub(qr);
            im = pi.sub(qi);
            re.fma(c2, im.mul(s2)).intoArray(x, b);
            im.mul(c2).sub(re.mul(s2)).intoArray(x, b + WIDTH);
            c1 = broadcast(SPECIES, w[t]);
            s1 = broadcast(SPECIES, w[t + 1]);
            re = mr.add(ni);
            im = mi.sub(nr);
            re.fma(c1, im.mul(s1)).intoArray(x, c);
            im.mul(c1).sub(re.mul(s1)).intoArray(x, c + WIDTH);
            c3 = broadcast(SPECIES, w[t + 4]);
            s3 = broadcast(SPECIES, w[t + 5]);
            re = mr.sub(ni);
            im = mi.add(nr);
            re.fma(c3, im.mul(s3)).intoArray(x, d);
            im.mul(c3).sub(re.mul(s3)).intoArray(x, d + WIDTH);
        }
    }
}
