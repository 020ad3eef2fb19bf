package dev.longshot.models.design;

/**
 * The output's probability density, at the centres of bins that narrow where it is high.
 *
 * @param values outputs, in increasing order
 * @param densities probability per unit of the output, by the surrogate's mean
 * @param lower the lower end of a 95% band, which holds the surrogate's uncertainty and the sampling error
 * @param upper the upper end
 */
public record Density(double[] values, double[] densities, double[] lower, double[] upper) {}
