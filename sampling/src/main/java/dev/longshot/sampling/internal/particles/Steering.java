package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.internal.along.PathRules;

/**
 * How an emulator steers a population. At some selections each particle is kicked many times, and only the kicks with good forecasts are
 * run. At the later ones the kicks are as small as the emulator's own error, and keep the chosen particles on course.
 *
 * <p>Every particle gets the same kicks, before its forecast, and no try is copied. To clone only the promising ones would spoil good
 * futures and leave bad ones alone, which made estimates a quarter too low on Kuramoto-Sivashinsky, and two thirds on Lorenz 63.
 *
 * @param tries the kicks of each particle, its own state included; 1 for a noisy system, whose exact copies part by its own noise
 * @param interval the steps between two selections with large kicks
 * @param last the step of the last of them
 * @param small the size of the other kicks, over that of the large ones
 */
record Steering(Outlook outlook, int tries, double interval, double last, double small) {
    /** The tries of a whole population, which take up to 2 kB each. */
    static final double MOST_TRIES = 5e5;

    private static final int SMALL_TRIES = 6;
    private static final double SURPLUS = 2;

    static Steering forecasting(Outlook outlook) {
        return new Steering(outlook, 1, 0, -1, 1);
    }

    /** Between large kicks a forecast would reach into what the next kick changes, so nothing is selected then. */
    boolean selects(double at) {
        return at > last || Math.round(last - at) % Math.round(interval) == 0;
    }

    /**
     * The population's size, over an even share of the steps that are left. Once a final value is in sight, each selection shows more surely
     * which runs will miss it, so many are begun and few finished.
     */
    double surplus(double at, Timetable timetable) {
        PathRules rules = outlook.rules();
        double intervals = (rules.end - at) / timetable.interval();
        return tries > 1
                        && at >= last
                        && !rules.mean()
                        && rules.from >= rules.end
                        && timetable.selects(timetable.after(at, rules.end))
                ? Math.max(1, Math.min(SURPLUS, intervals / 2))
                : 1;
    }

    int tries(double at, int particles) {
        return (int) Math.min(at <= last ? tries : Math.min(tries, SMALL_TRIES), Math.max(2, MOST_TRIES / particles));
    }

    double size(double at) {
        return at <= last ? 1 : small;
    }
}
