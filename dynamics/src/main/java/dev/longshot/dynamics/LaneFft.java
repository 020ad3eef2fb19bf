package dev.longshot.dynamics;

import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;

import java.util.ArrayList;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * An in-place complex Fourier transform of a power-of-two length, on a {@link Lanes block} whose vectors alternate real
 * and imaginary parts. Spectra are left in bit-reversed order, and neither direction is normalised.
 *
 * <p>A transform is a list of small {@link Passes}, bound to their block.
 */
final class LaneFft {
    /** Array elements per complex value. */
    static final int COMPLEX = 2 * WIDTH;

    private final int length;
    private final boolean oddPower;
    private final double[] cos;
    private final double[] sin;

    LaneFft(int length) {
        this.length = length;
        oddPower = Integer.numberOfTrailingZeros(length) % 2 == 1;
        cos = new double[length];
        sin = new double[length];
        for (int j = 0; j < length; j++) {
            cos[j] = StrictMath.cos(2 * Math.PI * j / length);
            sin[j] = StrictMath.sin(2 * Math.PI * j / length);
        }
    }

    /** Where the transform leaves the real part of a mode. */
    int offsetOf(int mode) {
        return START + (Integer.reverse(mode) >>> (Integer.numberOfLeadingZeros(length) + 1)) * COMPLEX;
    }

    /** The passes that transform a block. */
    List<Runnable> forward(double[] x) {
        List<Runnable> passes = new ArrayList<>();
        for (int size = length; size >= 4; size /= 4) {
            int quarter = size / 4;
            passes.add(() -> forwardUntwiddled(x, quarter));
            passes.add(() -> {
                for (int j = 1; j < quarter; j++) {
                    forwardTwiddled(x, quarter, j);
                }
            });
        }
        if (oddPower) {
            passes.add(() -> pairs(x));
        }
        return passes;
    }

    /** The passes that transform a block back. */
    List<Runnable> backward(double[] x) {
        List<Runnable> passes = new ArrayList<>();
        if (oddPower) {
            passes.add(() -> pairs(x));
        }
        for (int size = oddPower ? 8 : 4; size <= length; size *= 4) {
            int quarter = size / 4;
            passes.add(() -> backwardUntwiddled(x, quarter));
            passes.add(() -> {
                for (int j = 1; j < quarter; j++) {
                    backwardTwiddled(x, quarter, j);
                }
            });
        }
        return passes;
    }

    private void pairs(double[] x) {
        for (int p = START; p < START + length * COMPLEX; p += 2 * COMPLEX) {
            DoubleVector ar = load(x, p), ai = load(x, p + WIDTH);
            DoubleVector br = load(x, p + COMPLEX), bi = load(x, p + COMPLEX + WIDTH);
            ar.add(br).intoArray(x, p);
            ai.add(bi).intoArray(x, p + WIDTH);
            ar.sub(br).intoArray(x, p + COMPLEX);
            ai.sub(bi).intoArray(x, p + COMPLEX + WIDTH);
        }
    }

    /** The first radix-4 butterfly of each group, whose twiddle factors are all 1. */
    private void forwardUntwiddled(double[] x, int quarter) {
        int s = quarter * COMPLEX;
        for (int a = START; a < START + length * COMPLEX; a += 4 * s) {
            int b = a + s, c = b + s, d = c + s;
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

    /** Butterfly j of each group, by decimation in frequency. */
    private void forwardTwiddled(double[] x, int quarter, int j) {
        int s = quarter * COMPLEX, t = j * (length / (4 * quarter));
        DoubleVector c1 = all(cos[t]), s1 = all(sin[t]), c2 = all(cos[2 * t]), s2 = all(sin[2 * t]);
        DoubleVector c3 = all(cos[3 * t]), s3 = all(sin[3 * t]);
        for (int a = START + j * COMPLEX; a < START + length * COMPLEX; a += 4 * s) {
            int b = a + s, c = b + s, d = c + s;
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

    private void backwardUntwiddled(double[] x, int quarter) {
        int s = quarter * COMPLEX;
        for (int a = START; a < START + length * COMPLEX; a += 4 * s) {
            int b = a + s, c = b + s, d = c + s;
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
    private void backwardTwiddled(double[] x, int quarter, int j) {
        int s = quarter * COMPLEX, t = j * (length / (4 * quarter));
        DoubleVector c1 = all(cos[t]), s1 = all(sin[t]), c2 = all(cos[2 * t]), s2 = all(sin[2 * t]);
        DoubleVector c3 = all(cos[3 * t]), s3 = all(sin[3 * t]);
        for (int a = START + j * COMPLEX; a < START + length * COMPLEX; a += 4 * s) {
            int b = a + s, c = b + s, d = c + s;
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
}
