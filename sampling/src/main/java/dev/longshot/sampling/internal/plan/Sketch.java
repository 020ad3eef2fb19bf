package dev.longshot.sampling.internal.plan;

/**
 * Curves that show how a method works on this problem, for a report to draw.
 *
 * @param name a file's name: lower-case letters and hyphens
 * @param curves each with one value for each x
 */
public record Sketch(
        String name, String title, String caption, String xTitle, String yTitle, double[] x, double[][] curves) {}
