package dev.longshot.models.internal.nn;

/** What a batch normalisation does with the mean and variance of each batch, beside using them. */
public enum Statistics {
    /** Nothing. */
    BATCH,
    /** It blends them into the stored ones, which a frozen network uses. */
    RECORDED;

    /** The share of the way that the stored ones move towards a batch's. */
    public double blend() {
        return this == RECORDED ? 0.05 : 0;
    }
}
