package dev.longshot.sampling.internal.particles;

/**
 * When a population selects. Times are in steps.
 *
 * @param first the first selection
 * @param last there is none after this
 * @param grown until then the population is smaller; 0 if it has its size from the start
 * @param growth the factor by which it is smaller
 * @param remembered the points of the grid that a particle must remember; 0 if its importance needs none
 */
record Timetable(double first, double interval, double last, double grown, double growth, Grid grid, int remembered) {
    static final double GROWTH = 8;

    /** It is fixed, so that no result depends on the heap. */
    private static final double MOST_VALUES = 2.5e8;

    Timetable(double first, double interval, double last, double grown, Grid grid, int remembered) {
        this(first, interval, last, grown, GROWTH, grid, remembered);
    }

    /** The next selection after a time, or else the next stop for a checkpoint. */
    double after(double at, double end) {
        double next = Math.min(end, first + interval * (Math.floor((at - first) / interval + 1e-9) + 1));
        return at < grown ? Math.min(next, grown) : next;
    }

    boolean selects(double at) {
        return at >= first && at <= last;
    }

    /** The population's largest size, over its mean. */
    double peak() {
        return grown > 0 ? growth * grid.end() / stepsEach(0, grid.end()) : 1;
    }

    /** The same, but without growth if a population whose mean size has this many values would then be too large. */
    Timetable fitting(double meanValues) {
        return meanValues * peak() > MOST_VALUES
                ? new Timetable(first, interval, last, 0, growth, grid, remembered)
                : this;
    }

    /** The steps that each particle of one time stands for until the horizon, with its share of the growth. */
    double stepsEach(double at, double end) {
        return at < grown ? grown - at + growth * (end - grown) : end - at;
    }
}
