package dev.longshot.models.design;

/** A smooth function to minimise. */
interface Objective {
    /** The value, with the gradient written into the second array; infinite where there is none. */
    double value(double[] at, double[] gradient);
}
