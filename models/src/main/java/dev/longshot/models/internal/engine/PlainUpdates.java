package dev.longshot.models.internal.engine;

import org.nd4j.linalg.learning.config.Adam;

/** Updates without the Vector API. */
sealed class PlainUpdates implements Updates permits VectorUpdates {
    @Override
    public void combine(double a, Buffer x, double b, Buffer y) {
        Buffer from = x;
        Buffer to = y;
        for (int i = 0; i < to.length(); i++) {
            to.set(i, a * from.get(i) + (b == 0 ? 0 : b * to.get(i)));
        }
    }

    @Override
    public void adam(Adam step, Buffer moments, Buffer gradient) {
        Buffer means = moments;
        Buffer slopes = gradient;
        int length = slopes.length();
        for (int i = 0; i < length; i++) {
            double slope = step.share() * slopes.get(i);
            double mean = step.momentum() * means.get(i) + (1 - step.momentum()) * slope;
            double square =
                    step.squaresMomentum() * means.get(length + i) + (1 - step.squaresMomentum()) * slope * slope;
            means.set(i, mean);
            means.set(length + i, square);
            slopes.set(i, step.rate() * mean / (Math.sqrt(square) + EPSILON));
        }
    }
}
