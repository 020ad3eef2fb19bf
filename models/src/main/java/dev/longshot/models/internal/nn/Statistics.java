package dev.longshot.models.internal.nn;

/** What a batch normalisation does with the mean and variance of each batch, beside using them. */
public enum Statistics {
    /** Nothing. */
    BATCH,
    /** It blends them into the stored ones, which a frozen network uses. */
    RECORDED
}
