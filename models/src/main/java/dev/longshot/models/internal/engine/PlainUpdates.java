package dev.longshot.models.internal.engine;

/** Updates without the Vector API. */
sealed class PlainUpdates implements Updates permits VectorUpdates {
    @Override
    public void combine(double a, Buffer x, double b, Buffer y) {
        HostBuffer from = (HostBuffer) x;
        HostBuffer to = (HostBuffer) y;
        for (int i = 0; i < to.length(); i++) {
            to.set(i, a * from.get(i) + (b == 0 ? 0 : b * to.get(i)));
        }
    }

    @Override
    public void adam(Adam step, Buffer moments, Buffer gradient) {
        HostBuffer means = (HostBuffer) moments;
        HostBuffer slopes = (HostBuffer) gradient;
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
