package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.math.LogWeights;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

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
 * @param rehearsed what was learned and tested on the emulator
 */
record Steering(Outlook outlook, int tries, double interval, double last, double small, Rehearsed rehearsed) {
    /** The tries of a whole population, which take up to 2 kB each. */
    static final double MOST_TRIES = 5e5;

    private static final int SMALL_TRIES = 6;
    private static final double SURPLUS = 2;

    /** A score deals out this many parts of the tries for each particle, if every part then has the second number. */
    private static final int PARTS = 4;

    private static final int FEWEST_IN_PART = 8;

    /** A value score is 0.7 times the logarithm of a chance, whose root is the best share of the tries. */
    private static final double ROOT = 0.7;

    static Steering forecasting(Outlook outlook) {
        return new Steering(outlook, 1, 0, -1, 1, Rehearsed.NOTHING);
    }

    Steering with(Rehearsed found) {
        return new Steering(outlook, tries, interval, last, small, found);
    }

    /** The steps of the large kicks, from the first. */
    double[] kicks(double first) {
        return Vectors.tabulate((int) Math.round((last - first) / interval) + 1, k -> first + k * interval);
    }

    Optional<Cloner<double[]>> learnedKicks(double at) {
        return rehearsed.learned().kicks().filter(any -> at <= last);
    }

    /**
     * The particles, each as often as it gets a part of the tries. A score gives more parts to the promising ones at the last large kick.
     * The parts share their particle's weight and state.
     */
    List<Particle> shared(double at, List<Particle> particles) {
        int parts = Math.min(PARTS, tries(at, particles.size()) / FEWEST_IN_PART);
        if (at != last || parts < 2 || rehearsed.learned().scores().isEmpty()) {
            return particles;
        }
        double[] scores = rehearsed
                .learned()
                .scores()
                .get()
                .apply(particles.stream().map(particle -> particle.run.state).toList());
        double[] shares = new LogWeights(Vectors.less(Particle.logWeights(particles), -ROOT, scores)).relative();
        List<Particle> shared = new ArrayList<>();
        for (int i = 0; i < shares.length; i++) {
            int copies = (int) Math.max(1, Math.round(parts * shares[i]));
            for (int copy = 0; copy < copies; copy++) {
                Particle part = particles.get(i).movedTo(particles.get(i).run.state, false);
                part.run.logWeight -= StrictMath.log(copies);
                shared.add(part);
            }
        }
        return shared;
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
