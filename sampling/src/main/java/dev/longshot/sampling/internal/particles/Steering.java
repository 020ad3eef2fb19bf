package dev.longshot.sampling.internal.particles;

/**
 * How an emulator steers a population. At some selections each particle is kicked many times, and only the kicks with good forecasts are
 * run. At the later ones the kicks are as small as the emulator's own error, and keep the chosen particles on course.
 *
 * @param tries the kicks of each particle, its own state included; 1 if the emulator only forecasts
 * @param interval the steps between two selections with large kicks
 * @param last the step of the last of them
 * @param small the size of the other kicks and of further clones, over that of the large ones
 */
record Steering(Outlook outlook, int tries, double interval, double last, double small) {
    private static final int SMALL_TRIES = Integer.getInteger("stries", 4);

    static Steering forecasting(Outlook outlook) {
        return new Steering(outlook, 1, 0, -1, 1);
    }

    /** Between large kicks a forecast would reach into what the next kick changes, so nothing is selected then. */
    boolean selects(double at) {
        return at > last || Math.round(last - at) % Math.round(interval) == 0;
    }

    int tries(double at) {
        return at <= last ? tries : Math.min(tries, SMALL_TRIES);
    }

    double size(double at) {
        return at <= last ? 1 : small;
    }
}
