package dev.longshot.models.design;

/** How the next run is chosen. */
public enum Criterion {
    /** The Q-criterion: most variance removed, weighted by p_x(x) / p_y(μ(x)), which stresses rare outputs. */
    Q,
    /** The same with the weight p_x(x), which stresses common inputs. */
    Q_L2,
    /** Where the surrogate's variance is largest. */
    UNCERTAINTY,
    /** A Latin hypercube over the bounds, whatever the outputs. */
    LATIN_HYPERCUBE
}
