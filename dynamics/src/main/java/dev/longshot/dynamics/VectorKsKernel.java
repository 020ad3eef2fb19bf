package dev.longshot.dynamics;

import static dev.longshot.dynamics.LaneFft.COMPLEX;
import static dev.longshot.dynamics.Lanes.SPECIES;
import static dev.longshot.dynamics.Lanes.START;
import static dev.longshot.dynamics.Lanes.WIDTH;
import static dev.longshot.dynamics.Lanes.place;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;

/**
 * {@link Etdrk4} with one particle per lane, for a power of two of points. A block stays in cache for all its steps.
 *
 * <p>Between the transforms, one loop takes a low mode k and its high partner n/2 − k out of the packed spectrum of u², updates them, and packs
 * the next stage's input, as {@link LaneRealFft} would. Each loop spells all three out, since vectors that cross a call are boxed.
 */
final class VectorKsKernel implements Kernel {
    /** Array elements per pair of modes, in the blocks that hold them side by side. The middle mode is its own partner. */
    private static final int PAIR = 2 * COMPLEX;

    // A pair's row in a table: its twiddle factor, a sign that gives the middle mode the same bits twice, and each
    // mode's coefficients.
    private static final int ROW = 16;
    private static final int COS = 0, SIN = 1, SIGN = 2, LOW = 4, HIGH = 8;

    private final int modes;
    private final LaneRealFft real;
    private final LaneFft packed;
    private final int[] lows;
    private final int[] highs;
    private final double[][] tables;

    VectorKsKernel(Etdrk4[] coefficients) {
        modes = coefficients.length;
        real = new LaneRealFft(2 * modes);
        packed = new LaneFft(modes);
        lows = IntStream.rangeClosed(1, modes / 2).map(packed::offsetOf).toArray();
        highs = IntStream.rangeClosed(1, modes / 2)
                .map(k -> packed.offsetOf(modes - k))
                .toArray();
        // The transform's scale is a power of two, so the coefficients can carry it without changing a bit.
        double scale = 0.25 / modes;
        tables = new double[][] {
            table(coefficients, mode ->
                    new double[] {mode.half(), scale * mode.stage(), mode.full(), scale * mode.first()}),
            table(coefficients, mode -> new double[] {mode.half(), scale * mode.stage(), scale * mode.middle()}),
            table(coefficients, mode -> new double[] {scale * 2 * mode.stage(), scale * mode.middle()}),
            table(coefficients, mode -> new double[] {scale * mode.last(), scale * mode.last()})
        };
    }

    private static double[] table(Etdrk4[] modes, Function<Etdrk4, double[]> coefficients) {
        double[] table = new double[ROW * (modes.length / 2)];
        for (int k = 1, row = 0; k <= modes.length / 2; k++, row += ROW) {
            table[row + COS] = StrictMath.cos(Math.PI * k / modes.length);
            table[row + SIN] = StrictMath.sin(Math.PI * k / modes.length);
            table[row + SIGN] = 2 * k == modes.length ? -1 : 1;
            double[] low = coefficients.apply(modes[k]), high = coefficients.apply(modes[modes.length - k]);
            System.arraycopy(low, 0, table, row + LOW, low.length);
            System.arraycopy(high, 0, table, row + HIGH, high.length);
        }
        return table;
    }

    @Override
    public void advance(List<double[]> states, int steps) {
        double[] z = Lanes.block(2 * modes);
        double[] v = Lanes.block(2 * modes);
        double[] partial = Lanes.block(2 * modes);
        double[] sum = Lanes.block(2 * modes);
        double[] conserved = new double[COMPLEX];
        List<Runnable> entering = new ArrayList<>(real.forward(z, sum));
        entering.add(() -> enter(sum, v, z, conserved));
        List<Runnable> stepping = new ArrayList<>();
        for (Runnable update : List.<Runnable>of(
                () -> firstStage(z, tables[0], v, partial, sum),
                () -> secondStage(z, tables[1], v, sum),
                () -> laterStage(z, tables[2], partial, sum, sum),
                () -> laterStage(z, tables[3], sum, sum, v))) {
            stepping.addAll(packed.square(z));
            stepping.add(update);
            stepping.add(() -> restore(conserved, z));
        }
        Passes toSpectrum = new Passes(entering), step = new Passes(stepping), toField = new Passes(packed.backward(z));
        for (int first = 0; first < states.size(); first += WIDTH) {
            Lanes.gather(states, first, z);
            toSpectrum.run(1);
            step.run(steps);
            toField.run(1);
            Lanes.scatter(z, states, first);
        }
    }

    /** Lays a spectrum out in pairs, packs it, and keeps the two real modes, which never change. */
    private void enter(double[] spectrum, double[] v, double[] z, double[] conserved) {
        for (int k = 1, p = START; k <= modes / 2; k++, p += PAIR) {
            System.arraycopy(spectrum, START + k * COMPLEX, v, p, COMPLEX);
            System.arraycopy(spectrum, START + (modes - k) * COMPLEX, v, p + COMPLEX, COMPLEX);
        }
        real.pack(spectrum, z);
        System.arraycopy(z, START, conserved, 0, COMPLEX);
    }

    private static void restore(double[] conserved, double[] z) {
        fromArray(SPECIES, conserved, 0).intoArray(z, START);
        fromArray(SPECIES, conserved, WIDTH).intoArray(z, START + WIDTH);
    }

    // In each stage, (xr, xi) and (yr, yi) are the low and the high mode of u². Multiplying them by i swaps their parts
    // and negates the
    // real one. Then (ar, ai) and (br, bi) are those of the next stage's input.

    /** Partial gathers the terms of c that this stage already knows. */
    private void firstStage(double[] z, double[] table, double[] v, double[] partial, double[] sum) {
        int[] lows = this.lows, highs = this.highs;
        for (int n = 0; n < lows.length; n++) {
            int a = place(lows[n]), b = place(highs[n]), t = ROW * n, p = START + place(PAIR * n), q = p + COMPLEX;
            DoubleVector c = broadcast(SPECIES, table[t + COS]), s = broadcast(SPECIES, table[t + SIN]);
            DoubleVector ar = fromArray(SPECIES, z, a),
                    ai = fromArray(SPECIES, z, a + WIDTH),
                    br = fromArray(SPECIES, z, b),
                    bi = fromArray(SPECIES, z, b + WIDTH);
            DoubleVector evenRe = ar.add(br), evenIm = ai.sub(bi), oddRe = ai.add(bi), oddIm = br.sub(ar);
            DoubleVector re = oddRe.fma(c, oddIm.mul(s)), im = oddIm.mul(c).sub(oddRe.mul(s));
            DoubleVector yr = evenRe.sub(re),
                    yi = im.sub(evenIm),
                    xr = re.fma(broadcast(SPECIES, table[t + SIGN]), evenRe),
                    xi = evenIm.add(im);

            DoubleVector half = broadcast(SPECIES, table[t + LOW]),
                    stage = broadcast(SPECIES, table[t + LOW + 1]),
                    full = broadcast(SPECIES, table[t + LOW + 2]),
                    first = broadcast(SPECIES, table[t + LOW + 3]);
            DoubleVector vr = fromArray(SPECIES, v, p), vi = fromArray(SPECIES, v, p + WIDTH);
            vr.mul(full).sub(xi.mul(first)).intoArray(sum, p);
            vi.fma(full, xr.mul(first)).intoArray(sum, p + WIDTH);
            re = xi.mul(stage);
            im = xr.mul(stage);
            ar = vr.mul(half).sub(re);
            ai = vi.fma(half, im);
            ar.fma(half, re).intoArray(partial, p);
            ai.mul(half).sub(im).intoArray(partial, p + WIDTH);

            half = broadcast(SPECIES, table[t + HIGH]);
            stage = broadcast(SPECIES, table[t + HIGH + 1]);
            full = broadcast(SPECIES, table[t + HIGH + 2]);
            first = broadcast(SPECIES, table[t + HIGH + 3]);
            vr = fromArray(SPECIES, v, q);
            vi = fromArray(SPECIES, v, q + WIDTH);
            vr.mul(full).sub(yi.mul(first)).intoArray(sum, q);
            vi.fma(full, yr.mul(first)).intoArray(sum, q + WIDTH);
            re = yi.mul(stage);
            im = yr.mul(stage);
            br = vr.mul(half).sub(re);
            bi = vi.fma(half, im);
            br.fma(half, re).intoArray(partial, q);
            bi.mul(half).sub(im).intoArray(partial, q + WIDTH);

            evenRe = ar.add(br);
            evenIm = ai.sub(bi);
            re = ar.sub(br);
            im = ai.add(bi);
            oddRe = re.mul(c).sub(im.mul(s));
            oddIm = im.fma(c, re.mul(s));
            evenRe.sub(oddIm).intoArray(z, a);
            evenIm.add(oddRe).intoArray(z, a + WIDTH);
            evenRe.add(oddIm).intoArray(z, b);
            oddRe.sub(evenIm).intoArray(z, b + WIDTH);
        }
    }

    private void secondStage(double[] z, double[] table, double[] v, double[] sum) {
        int[] lows = this.lows, highs = this.highs;
        for (int n = 0; n < lows.length; n++) {
            int a = place(lows[n]), b = place(highs[n]), t = ROW * n, p = START + place(PAIR * n), q = p + COMPLEX;
            DoubleVector c = broadcast(SPECIES, table[t + COS]), s = broadcast(SPECIES, table[t + SIN]);
            DoubleVector ar = fromArray(SPECIES, z, a),
                    ai = fromArray(SPECIES, z, a + WIDTH),
                    br = fromArray(SPECIES, z, b),
                    bi = fromArray(SPECIES, z, b + WIDTH);
            DoubleVector evenRe = ar.add(br), evenIm = ai.sub(bi), oddRe = ai.add(bi), oddIm = br.sub(ar);
            DoubleVector re = oddRe.fma(c, oddIm.mul(s)), im = oddIm.mul(c).sub(oddRe.mul(s));
            DoubleVector yr = evenRe.sub(re),
                    yi = im.sub(evenIm),
                    xr = re.fma(broadcast(SPECIES, table[t + SIGN]), evenRe),
                    xi = evenIm.add(im);

            DoubleVector half = broadcast(SPECIES, table[t + LOW]),
                    stage = broadcast(SPECIES, table[t + LOW + 1]),
                    middle = broadcast(SPECIES, table[t + LOW + 2]);
            ar = fromArray(SPECIES, v, p).mul(half).sub(xi.mul(stage));
            ai = fromArray(SPECIES, v, p + WIDTH).fma(half, xr.mul(stage));
            fromArray(SPECIES, sum, p).sub(xi.mul(middle)).intoArray(sum, p);
            xr.fma(middle, fromArray(SPECIES, sum, p + WIDTH)).intoArray(sum, p + WIDTH);

            half = broadcast(SPECIES, table[t + HIGH]);
            stage = broadcast(SPECIES, table[t + HIGH + 1]);
            middle = broadcast(SPECIES, table[t + HIGH + 2]);
            br = fromArray(SPECIES, v, q).mul(half).sub(yi.mul(stage));
            bi = fromArray(SPECIES, v, q + WIDTH).fma(half, yr.mul(stage));
            fromArray(SPECIES, sum, q).sub(yi.mul(middle)).intoArray(sum, q);
            yr.fma(middle, fromArray(SPECIES, sum, q + WIDTH)).intoArray(sum, q + WIDTH);

            evenRe = ar.add(br);
            evenIm = ai.sub(bi);
            re = ar.sub(br);
            im = ai.add(bi);
            oddRe = re.mul(c).sub(im.mul(s));
            oddIm = im.fma(c, re.mul(s));
            evenRe.sub(oddIm).intoArray(z, a);
            evenIm.add(oddRe).intoArray(z, a + WIDTH);
            evenRe.add(oddIm).intoArray(z, b);
            oddRe.sub(evenIm).intoArray(z, b + WIDTH);
        }
    }

    /** The third and the last, whose next input is a base and one more term. The last one's is the new sum itself. */
    private void laterStage(double[] z, double[] table, double[] base, double[] sum, double[] newSum) {
        int[] lows = this.lows, highs = this.highs;
        for (int n = 0; n < lows.length; n++) {
            int a = place(lows[n]), b = place(highs[n]), t = ROW * n, p = START + place(PAIR * n), q = p + COMPLEX;
            DoubleVector c = broadcast(SPECIES, table[t + COS]), s = broadcast(SPECIES, table[t + SIN]);
            DoubleVector ar = fromArray(SPECIES, z, a),
                    ai = fromArray(SPECIES, z, a + WIDTH),
                    br = fromArray(SPECIES, z, b),
                    bi = fromArray(SPECIES, z, b + WIDTH);
            DoubleVector evenRe = ar.add(br), evenIm = ai.sub(bi), oddRe = ai.add(bi), oddIm = br.sub(ar);
            DoubleVector re = oddRe.fma(c, oddIm.mul(s)), im = oddIm.mul(c).sub(oddRe.mul(s));
            DoubleVector yr = evenRe.sub(re),
                    yi = im.sub(evenIm),
                    xr = re.fma(broadcast(SPECIES, table[t + SIGN]), evenRe),
                    xi = evenIm.add(im);

            DoubleVector stage = broadcast(SPECIES, table[t + LOW]), weight = broadcast(SPECIES, table[t + LOW + 1]);
            ar = fromArray(SPECIES, base, p).sub(xi.mul(stage));
            ai = xr.fma(stage, fromArray(SPECIES, base, p + WIDTH));
            fromArray(SPECIES, sum, p).sub(xi.mul(weight)).intoArray(newSum, p);
            xr.fma(weight, fromArray(SPECIES, sum, p + WIDTH)).intoArray(newSum, p + WIDTH);

            stage = broadcast(SPECIES, table[t + HIGH]);
            weight = broadcast(SPECIES, table[t + HIGH + 1]);
            br = fromArray(SPECIES, base, q).sub(yi.mul(stage));
            bi = yr.fma(stage, fromArray(SPECIES, base, q + WIDTH));
            fromArray(SPECIES, sum, q).sub(yi.mul(weight)).intoArray(newSum, q);
            yr.fma(weight, fromArray(SPECIES, sum, q + WIDTH)).intoArray(newSum, q + WIDTH);

            evenRe = ar.add(br);
            evenIm = ai.sub(bi);
            re = ar.sub(br);
            im = ai.add(bi);
            oddRe = re.mul(c).sub(im.mul(s));
            oddIm = im.fma(c, re.mul(s));
            evenRe.sub(oddIm).intoArray(z, a);
            evenIm.add(oddRe).intoArray(z, a + WIDTH);
            evenRe.add(oddIm).intoArray(z, b);
            oddRe.sub(evenIm).intoArray(z, b + WIDTH);
        }
    }
}
