package dev.longshot.sampling.internal.plan;

/** A simulator that only imitates the system. The steps of its stages are counted apart, and cost none of the budget. */
public interface Rehearsing {}
