package dev.longshot.sampling.internal.along;

import org.jspecify.annotations.Nullable;

/** One particle: its state, and what its path has done so far. Times are in steps. It is for one thread. */
final class Run {
    /** How it stands. */
    enum Fate {
        GOING,
        /** It has reached every level. */
        HIT,
        /** It has entered the region that ends a run. */
        FELL,
        /** It has come to the horizon. */
        EXPIRED,
        /** Its unlikely draws have made its observable infinite or NaN. */
        BLEW_UP
    }

    /** The first passage of one level, and those before it. */
    record Arrival(
            int level,
            double at,
            double overshoot,
            @Nullable Arrival earlier) {}

    /** A point of the path, and those before it. Copies share them. */
    record Trace(double at, double[] values, @Nullable Trace earlier) {}

    double[] state;

    /** The first run that it descends from. */
    int founder;

    Fate fate = Fate.GOING;
    double at;
    double observable;

    /** The height of its present state. */
    double present;

    /** From 0 if its present state lies where a run ends as a miss. */
    double fall;

    /** The observable's sum over the steps that count towards a mean. */
    double sum;

    /** The greatest height so far; or the mean's, once that is known. */
    double height = Double.NEGATIVE_INFINITY;

    /** How many levels it has reached, and how many of those have been tallied. */
    int reached;

    int tallied;

    @Nullable
    Arrival arrival;

    /** Null unless the path is kept. */
    @Nullable
    Trace trace;

    /** For adaptive multilevel splitting: the reaction coordinate, which is at its highest whenever the run is paused. */
    double coordinate;

    /** For a splitter: the logarithm of the probability that it stands for. */
    double logWeight;

    /** For the training samples: its last entry, and the moves after which it is due for another. */
    int entry = -1;

    double due;
    double gap;

    Run(double[] state, int founder) {
        this.state = state;
        this.founder = founder;
    }

    boolean going() {
        return fate == Fate.GOING;
    }

    /** The same past, with a state of its own. */
    Run copy(double[] own) {
        Run copy = new Run(own, founder);
        copy.fate = fate;
        copy.at = at;
        copy.observable = observable;
        copy.present = present;
        copy.fall = fall;
        copy.sum = sum;
        copy.height = height;
        copy.reached = reached;
        copy.tallied = tallied;
        copy.arrival = arrival;
        copy.trace = trace;
        copy.coordinate = coordinate;
        copy.logWeight = logWeight;

        copy.entry = entry;
        copy.due = due;
        copy.gap = gap;
        return copy;
    }
}
