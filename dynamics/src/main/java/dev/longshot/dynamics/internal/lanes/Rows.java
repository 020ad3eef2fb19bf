package dev.longshot.dynamics.internal.lanes;

/**
 * What a compiled pass of typed equations works on. Each array holds rows of equal length, with a place for each particle. A stage
 * evaluates the formulas {@link #at} a state, and then writes {@code out = base + factor × drift} and, for RK4,
 * {@code sum = sumBefore + weight × drift}. The fields are public because the passes are compiled outside this module.
 */
public final class Rows {
    /** Where an array's first row begins: the cache line after its header, when the launcher has aligned objects to 64 bytes. */
    public static final int START = 6;

    private static final double[] NONE = {};

    public double[] at = NONE;
    public double[] base = NONE;
    public double[] out = NONE;
    public double[] sumBefore = NONE;
    public double[] sum = NONE;
    public double[] normals = NONE;

    /** Values that one pass leaves for another. */
    public double[] kept = NONE;

    public double time;
    public double factor;
    public double weight;

    /** The places that are in use: a multiple of the vectors' width. */
    public int count;

    /** One loop over the particles. */
    public interface Pass {
        void run(Rows rows);
    }
}
