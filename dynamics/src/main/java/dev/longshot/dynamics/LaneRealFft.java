package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.all;
import static dev.longshot.dynamics.Lanes.load;
import static dev.longshot.dynamics.Lanes.place;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;

/**
 * The Fourier transform of n real values per lane, through a complex one of length n/2. Packing two particles into one
 * transform would cost the same, but lets rounding and NaN pass between them.
 *
 * <p>A spectrum holds the modes 1 to n/2 − 1 as pairs (real, imaginary). The first pair holds the two real modes, 0 and
 * n/2. Spectra are scaled so that u<sub>j</sub> = Σ v<sub>k</sub> exp(2πijk/n), summed over all n modes.
 */
final class LaneRealFft {
    private final int modes;
    private final LaneFft half;
    private final int[] offsets;
    private final double[] cos;
    private final double[] sin;

    LaneRealFft(int points) {
        modes = points / 2;
        half = new LaneFft(modes);
        offsets = IntStream.range(0, modes).map(half::offsetOf).toArray();
        cos = new double[modes];
        sin = new double[modes];
        Arrays.setAll(cos, k -> StrictMath.cos(Math.PI * k / modes));
        Arrays.setAll(sin, k -> StrictMath.sin(Math.PI * k / modes));
    }

    /** The passes from a field to its spectrum. They overwrite the field. */
    List<Runnable> forward(double[] field, double[] spectrum) {
        List<Runnable> passes = new ArrayList<>(half.forward(field));
        passes.add(() -> unpack(field, spectrum));
        return passes;
    }

    List<Runnable> backward(double[] spectrum, double[] field) {
        List<Runnable> passes = new ArrayList<>(half.backward(field));
        passes.add(0, () -> pack(spectrum, field));
        return passes;
    }

    /** From the spectrum of u to that of u², which may take its place. The field is only room to work in. */
    List<Runnable> square(double[] spectrum, double[] field, double[] result) {
        List<Runnable> passes = new ArrayList<>(half.square(field));
        passes.add(0, () -> pack(spectrum, field));
        passes.add(() -> unpack(field, result));
        return passes;
    }

    private static void foldRealModes(double[] from, double[] to, double scale) {
        DoubleVector a = load(from, START), b = load(from, START + WIDTH);
        a.add(b).mul(all(scale)).intoArray(to, START);
        a.sub(b).mul(all(scale)).intoArray(to, START + WIDTH);
    }

    /** Separates the transforms of the even and odd points, for modes k and n/2 − k at once, and joins them. */
    private void unpack(double[] z, double[] v) {
        foldRealModes(z, v, 0.5 / modes);
        DoubleVector scale = all(0.25 / modes);
        for (int k = 1; k <= modes / 2; k++) {
            int a = place(offsets[k]), b = place(offsets[modes - k]);
            DoubleVector ar = load(z, a), ai = load(z, a + WIDTH), br = load(z, b), bi = load(z, b + WIDTH);
            DoubleVector evenRe = ar.add(br), evenIm = ai.sub(bi), oddRe = ai.add(bi), oddIm = br.sub(ar);
            DoubleVector c = all(cos[k]), s = all(sin[k]);
            DoubleVector re = oddRe.fma(c, oddIm.mul(s)), im = oddIm.mul(c).sub(oddRe.mul(s));
            int low = place(START + k * COMPLEX), high = place(START + (modes - k) * COMPLEX);
            evenRe.add(re).mul(scale).intoArray(v, low);
            evenIm.add(im).mul(scale).intoArray(v, low + WIDTH);
            evenRe.sub(re).mul(scale).intoArray(v, high);
            im.sub(evenIm).mul(scale).intoArray(v, high + WIDTH);
        }
    }

    /** From a spectrum to that of the complex transform of half the length. */
    void pack(double[] v, double[] z) {
        foldRealModes(v, z, 1);
        for (int k = 1; k <= modes / 2; k++) {
            int low = place(START + k * COMPLEX), high = place(START + (modes - k) * COMPLEX);
            DoubleVector ar = load(v, low), ai = load(v, low + WIDTH), br = load(v, high), bi = load(v, high + WIDTH);
            DoubleVector evenRe = ar.add(br), evenIm = ai.sub(bi), re = ar.sub(br), im = ai.add(bi);
            DoubleVector c = all(cos[k]), s = all(sin[k]);
            DoubleVector oddRe = re.mul(c).sub(im.mul(s)), oddIm = im.fma(c, re.mul(s));
            int a = place(offsets[k]), b = place(offsets[modes - k]);
            evenRe.sub(oddIm).intoArray(z, a);
            evenIm.add(oddRe).intoArray(z, a + WIDTH);
            evenRe.add(oddIm).intoArray(z, b);
            oddRe.sub(evenIm).intoArray(z, b + WIDTH);
        }
    }
}
