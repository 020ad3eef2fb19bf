package dev.longshot.dynamics.formula;

/** Takes the steps of some particles of typed equations together. Both kinds give the same bits. It is for one thread. */
sealed interface BlockStepper permits ScalarBlock, LaneBlock {
    /** Takes the numbered step. The block's first particle has the given index in its batch. */
    void step(int step, int first, ScalarBlock.Noise noise);

    /** Whether all the values of a particle are finite. */
    boolean finite(int particle);

    void copyOut(int particle, double[] state);
}
