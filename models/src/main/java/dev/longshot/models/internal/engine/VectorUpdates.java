package dev.longshot.models.internal.engine;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** Updates on the Vector API. Adam's is a small part of a step, and stays plain. */
final class VectorUpdates extends PlainUpdates {
    private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;

    @Override
    public void combine(double a, Buffer x, double b, Buffer y) {
        combine((float) a, (Floats) x, (float) b, (Floats) y);
    }

    private static void combine(float a, Floats x, float b, Floats y) {
        float[] from = x.data();
        float[] to = y.data();
        int source = x.offset();
        int target = y.offset();
        int whole = SPECIES.loopBound(y.length());
        for (int i = 0; i < whole; i += SPECIES.length()) {
            FloatVector scaled =
                    FloatVector.fromArray(SPECIES, from, source + i).mul(a);
            if (b == 0) {
                scaled.intoArray(to, target + i);
            } else {
                FloatVector.fromArray(SPECIES, to, target + i)
                        .mul(b)
                        .add(scaled)
                        .intoArray(to, target + i);
            }
        }
        for (int i = whole; i < y.length(); i++) {
            to[target + i] = b == 0 ? a * from[source + i] : b * to[target + i] + a * from[source + i];
        }
    }
}
