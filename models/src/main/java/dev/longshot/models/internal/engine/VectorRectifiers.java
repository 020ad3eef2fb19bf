package dev.longshot.models.internal.engine;

import static dev.longshot.dynamics.internal.MultiplyAdd.fma;
import static dev.longshot.models.internal.engine.ActivationLayout.LANES;

import java.util.List;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * A rectifier's passes on the Vector API. Each channel's constants are spread over a block's lanes, so that a position is one flat
 * loop. Sums are kept for each channel and lane, and added up at the end.
 */
final class VectorRectifiers extends HostRectifiers {
    private static final VectorSpecies<Float> SPECIES =
            FloatVector.SPECIES_PREFERRED.length() > LANES ? FloatVector.SPECIES_512 : FloatVector.SPECIES_PREFERRED;
    private static final int WIDTH = SPECIES.length();

    /** The positions that start at these indices, in blocks that each hold this many samples. */
    private record Part(int from, int to, int samples) {}

    @Override
    void addMoments(ActivationLayout shape, Buffer input, double[] centres, double[] sums, double[] squares) {
        Floats x = (Floats) input;
        float[] constants = spread(centres);
        int run = shape.channels() * LANES;
        for (Part part : parts(shape)) {
            float[] totals = new float[Floats.PADDING + 2 * run];
            for (int at = part.from(); at < part.to(); at += run) {
                addMoments(x.data(), x.offset() + at, run, constants, totals);
            }
            collect(totals, part.samples(), sums, squares);
        }
    }

    private static void addMoments(float[] x, int first, int run, float[] centres, float[] totals) {
        for (int i = 0; i < run; i += WIDTH) {
            int own = Floats.PADDING + i;
            FloatVector centred = load(x, first + i).sub(load(centres, own));
            centred.add(load(totals, own)).intoArray(totals, own);
            fma(centred, centred, load(totals, own + run)).intoArray(totals, own + run);
        }
    }

    @Override
    void apply(Affine affine, Buffer input, Buffer output) {
        Floats x = (Floats) input;
        Floats y = (Floats) output;
        float[] constants = spread(affine.factors(), affine.shifts());
        int run = affine.shape().channels() * LANES;
        for (int at = 0; at < affine.shape().size(); at += run) {
            apply(x.data(), x.offset() + at, run, constants, (float) affine.slope(), y.data(), y.offset() + at);
        }
    }

    private static void apply(float[] x, int first, int run, float[] constants, float slope, float[] y, int target) {
        for (int i = 0; i < run; i += WIDTH) {
            int own = Floats.PADDING + i;
            FloatVector z = fma(load(x, first + i), load(constants, own), load(constants, own + run));
            z.blend(z.mul(slope), z.compare(VectorOperators.LT, 0f)).intoArray(y, target + i);
        }
    }

    @Override
    void addSlopes(Affine affine, Buffer input, Buffer outputGradient, Slopes sums) {
        float[] constants = spread(affine.factors(), affine.shifts(), affine.means());
        int run = affine.shape().channels() * LANES;
        for (Part part : parts(affine.shape())) {
            float[] totals = new float[Floats.PADDING + 3 * run];
            for (int at = part.from(); at < part.to(); at += run) {
                addSlopes((Floats) input, (Floats) outputGradient, at, run, constants, (float) affine.slope(), totals);
            }
            collect(totals, part.samples(), sums.shifts(), sums.overlaps(), sums.negatives());
        }
    }

    private static void addSlopes(
            Floats input, Floats slopes, int at, int run, float[] constants, float slope, float[] totals) {
        float[] xs = input.data();
        float[] dys = slopes.data();
        int first = input.offset() + at;
        int firstSlope = slopes.offset() + at;
        for (int i = 0; i < run; i += WIDTH) {
            int own = Floats.PADDING + i;
            FloatVector x = load(xs, first + i);
            FloatVector dy = load(dys, firstSlope + i);
            FloatVector z = fma(x, load(constants, own), load(constants, own + run));
            VectorMask<Float> negative = z.compare(VectorOperators.LT, 0f);
            FloatVector dz = dy.blend(dy.mul(slope), negative);
            dz.add(load(totals, own)).intoArray(totals, own);
            fma(dz, x.sub(load(constants, own + 2 * run)), load(totals, own + run))
                    .intoArray(totals, own + run);
            fma(dy, FloatVector.zero(SPECIES).blend(z, negative), load(totals, own + 2 * run))
                    .intoArray(totals, own + 2 * run);
        }
    }

    @Override
    void propagate(
            Affine affine, double[] tilts, double[] lifts, Buffer input, Buffer outputGradient, Buffer inputGradient) {
        float[] constants = spread(affine.factors(), affine.shifts(), tilts, lifts);
        int run = affine.shape().channels() * LANES;
        for (int at = 0; at < affine.shape().size(); at += run) {
            propagate((Floats) input, (Floats) outputGradient, at, run, constants, (float) affine.slope(), (Floats)
                    inputGradient);
        }
    }

    private static void propagate(
            Floats input, Floats slopes, int at, int run, float[] constants, float slope, Floats result) {
        float[] xs = input.data();
        float[] dys = slopes.data();
        float[] dxs = result.data();
        int first = input.offset() + at;
        int firstSlope = slopes.offset() + at;
        int target = result.offset() + at;
        for (int i = 0; i < run; i += WIDTH) {
            int own = Floats.PADDING + i;
            FloatVector x = load(xs, first + i);
            FloatVector dy = load(dys, firstSlope + i);
            FloatVector factor = load(constants, own);
            FloatVector z = fma(x, factor, load(constants, own + run));
            fma(
                            dy.blend(dy.mul(slope), z.compare(VectorOperators.LT, 0f)),
                            factor,
                            fma(x, load(constants, own + 2 * run), load(constants, own + 3 * run)))
                    .intoArray(dxs, target + i);
        }
    }

    private static FloatVector load(float[] values, int index) {
        return FloatVector.fromArray(SPECIES, values, index);
    }

    /** The whole blocks, and then the padded one. */
    private static List<Part> parts(ActivationLayout shape) {
        int whole = shape.batch() / LANES * LANES * shape.features();
        return whole == shape.size()
                ? List.of(new Part(0, whole, LANES))
                : List.of(new Part(0, whole, LANES), new Part(whole, shape.size(), shape.batch() % LANES));
    }

    private static float[] spread(double[]... rows) {
        float[] spread = new float[Floats.PADDING + rows.length * rows[0].length * LANES];
        int next = Floats.PADDING;
        for (double[] row : rows) {
            for (double value : row) {
                for (int lane = 0; lane < LANES; lane += WIDTH) {
                    FloatVector.broadcast(SPECIES, (float) value).intoArray(spread, next + lane);
                }
                next += LANES;
            }
        }
        return spread;
    }

    private static void collect(float[] totals, int samples, double[]... rows) {
        int next = Floats.PADDING;
        for (double[] row : rows) {
            for (int channel = 0; channel < row.length; channel++) {
                double sum = 0;
                for (int lane = 0; lane < samples; lane++) {
                    sum += totals[next + lane];
                }
                row[channel] += sum;
                next += LANES;
            }
        }
    }
}
