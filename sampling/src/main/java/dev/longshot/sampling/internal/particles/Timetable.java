package dev.longshot.sampling.internal.particles;

/**
 * When a population selects. Times are in steps.
 *
 * @param first the first selection
 * @param last there is none after this
 * @param grown until then the population has an eighth of its size; 0 if it has all of it from the start
 * @param remembered the points of the grid that a particle must remember; 0 if its importance needs none
 */
record Timetable(double first, double interval, double last, double grown, Grid grid, int remembered) {
    private static final double GROWTH = 8;

    /** The next selection after a time, or else the next stop for a checkpoint. */
    double after(double at, double end) {
        double next = Math.min(end, first + interval * (Math.floor((at - first) / interval + 1e-9) + 1));
        return at < grown ? Math.min(next, grown) : next;
    }

    boolean selects(double at) {
        return at >= first && at <= last;
    }

    /** The steps that each particle of one time stands for until the horizon, with its share of the growth. */
    double stepsEach(double at, double end) {
        return at < grown ? grown - at + GROWTH * (end - grown) : end - at;
    }
}
