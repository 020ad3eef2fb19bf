package dev.longshot.sampling;

import java.util.List;

/**
 * The probabilities of some windows, from weighted runs.
 *
 * @param estimates one for each window
 * @param replicates by replicate, then by window
 * @param blowUps the runs that did not stay finite; they count as runs, and lie in no window
 * @param steps the solver steps, forward and adjoint
 */
public record Reweighted(List<Estimate> estimates, double[][] replicates, long blowUps, long steps) {}
