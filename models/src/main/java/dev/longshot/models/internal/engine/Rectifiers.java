package dev.longshot.models.internal.engine;

import org.jspecify.annotations.Nullable;

/**
 * Parametric ReLU with one slope for all channels (He et al., 2015), and in the same pass the batch normalisation that may come before
 * it (Ioffe and Szegedy, 2015), over all positions and samples of each channel.
 */
public interface Rectifiers {
    /** Added to a variance. */
    double EPSILON = 1e-5;

    /**
     * One such layer.
     *
     * @param parameters if it normalises, the channels' scales, shifts, stored means and stored variances; and last the slope
     * @param statistics room for the channels' means in this batch, and then for the reciprocals of their deviations
     */
    record Unit(ActivationLayout shape, boolean normalised, Buffer parameters, Buffer statistics) {}

    /** Takes the batch's statistics, and moves the stored ones this share of the way towards them. */
    void measure(Unit unit, Buffer input, double blend);

    /** The output may be the input itself. */
    void rectify(Unit unit, Buffer input, Buffer output);

    /** Overwrites the input's gradient, and adds to the parameters' gradient if there is one. */
    void backward(Unit unit, Buffer input, Buffer outputGradient, Buffer inputGradient, @Nullable Buffer gradient);
}
