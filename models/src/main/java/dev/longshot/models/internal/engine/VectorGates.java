package dev.longshot.models.internal.engine;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** Gates on the Vector API. */
final class VectorGates extends Gates {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED.length() > ActivationLayout.LANES
            ? FloatVector.SPECIES_512
            : FloatVector.SPECIES_PREFERRED;

    @Override
    public void forward(int half, Buffer input, Buffer output) {
        Floats x = (Floats) input;
        Floats y = (Floats) output;
        for (int at = 0; at < y.length(); at += half) {
            forward(x.data(), x.offset() + 2 * at, half, y.data(), y.offset() + at);
        }
    }

    @Override
    public void backward(int half, Buffer input, Buffer outputGradient, Buffer inputGradient) {
        Floats later = (Floats) outputGradient;
        for (int at = 0; at < later.length(); at += half) {
            backward(
                    ((Floats) input).slice(2 * at, 2 * half),
                    later.slice(at, half),
                    ((Floats) inputGradient).slice(2 * at, 2 * half));
        }
    }

    private static void forward(float[] x, int source, int half, float[] y, int target) {
        for (int i = 0; i < half; i += SPECIES.length()) {
            FloatVector raw = FloatVector.fromArray(SPECIES, x, source + half + i);
            FloatVector gate = raw.blend(EDGE, raw.compare(VectorOperators.GT, EDGE))
                    .blend(-EDGE, raw.compare(VectorOperators.LT, -EDGE));
            gate.mul(gate)
                    .mul(-CUBIC)
                    .add(1f)
                    .mul(gate)
                    .mul(FloatVector.fromArray(SPECIES, x, source + i))
                    .intoArray(y, target + i);
        }
    }

    private static void backward(Floats x, Floats later, Floats earlier) {
        int half = later.length();
        for (int i = 0; i < half; i += SPECIES.length()) {
            FloatVector raw = FloatVector.fromArray(SPECIES, x.data(), x.offset() + half + i);
            FloatVector gate = raw.blend(EDGE, raw.compare(VectorOperators.GT, EDGE))
                    .blend(-EDGE, raw.compare(VectorOperators.LT, -EDGE));
            FloatVector slope = FloatVector.fromArray(SPECIES, later.data(), later.offset() + i);
            FloatVector square = gate.mul(gate);
            square.mul(-CUBIC).add(1f).mul(gate).mul(slope).intoArray(earlier.data(), earlier.offset() + i);
            square.mul(-3 * CUBIC)
                    .add(1f)
                    .mul(slope)
                    .mul(FloatVector.fromArray(SPECIES, x.data(), x.offset() + i))
                    .intoArray(earlier.data(), earlier.offset() + half + i);
        }
    }
}
