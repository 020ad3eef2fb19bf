package dev.longshot.sampling.internal.rates;

import dev.longshot.dynamics.internal.jump.JumpProcess;

/**
 * What a tilt may depend on, each as one of a few ordered bins: how far the state is from the start, its height, the time, and each of the
 * first variables.
 */
public final class Covariates {
    static final int BINS = 97;

    /** The bin of the start. */
    private static final int MIDDLE = BINS / 2;

    /** The heights from the start's to the event's fall in this many bins. */
    private static final int HEIGHTS = 24;

    /** A change up to this has a bin for each whole number. Beyond it there are four for each doubling. */
    private static final int EXACT = 16;

    private static final int MOST_VARIABLES = 64;
    private static final int OTHERS = 3;

    final Periods periods;

    private final double[] start;
    private final double base;
    private final double span;
    private final boolean timed;

    /**
     * For an event that lies at the height {@code top}.
     *
     * @param base the height of the start
     * @param end the horizon, in steps
     * @param late whether the path counts only from a later time. Otherwise the time hardly matters, unless a rate uses it
     */
    public Covariates(JumpProcess process, double base, double top, double end, boolean late) {
        start = process.medianStart();
        this.base = base;
        span = top == base ? 1 : Math.abs(top - base);
        timed = late || process.timed();
        periods = new Periods(process, end, late);
    }

    /** Whether a tilt can follow every change of the rates with the time. */
    public boolean followsTime() {
        return periods.resolved();
    }

    int count() {
        return OTHERS + Math.min(MOST_VARIABLES, start.length);
    }

    void find(double[] state, double height, double at, int[] bins) {
        double distance = 0;
        for (int j = 0; j < state.length; j++) {
            distance += Math.abs(state[j] - start[j]);
            if (j < MOST_VARIABLES) {
                bins[OTHERS + j] = ofChange(state[j] - start[j]);
            }
        }
        bins[0] = ofChange(distance);
        bins[1] = bin(Math.floor(HEIGHTS * (height - base) / span));
        bins[2] = timed ? periods.of(at) * Math.min(BINS, periods.count()) / periods.count() : 0;
    }

    private static int ofChange(double change) {
        double size = Math.abs(change);
        int doublings = Math.getExponent(size / EXACT);
        return bin(Math.signum(change)
                * (size <= EXACT
                        ? Math.rint(size)
                        : EXACT + 4 * (doublings + Math.scalb(size / EXACT, -doublings) - 1)));
    }

    private static int bin(double offset) {
        return MIDDLE + (int) Math.max(-MIDDLE, Math.min(MIDDLE, offset));
    }
}
