package dev.longshot.dynamics;

import java.util.stream.IntStream;

/**
 * One Fourier mode's step of the Burgers equation: v ← decay·v − i·push·(u²)<sub>k</sub> + kick·(g₁ + i g₂).
 *
 * @param push holds the factor k/2 of the nonlinear term
 */
record BurgersMode(double decay, double push, double kick) {
    /** Modes 1 to points/3, which the two-thirds rule keeps. Mode k is at index k − 1. */
    static BurgersMode[] table(int points, double viscosity, double timeStep, double forcing, Burgers.Scheme scheme) {
        return IntStream.rangeClosed(1, (points - 1) / 3)
                .mapToObj(k -> {
                    double z = viscosity * k * k * timeStep;
                    double decay = StrictMath.exp(-z);
                    boolean exact = scheme == Burgers.Scheme.EXPONENTIAL;
                    return new BurgersMode(
                            decay,
                            k * timeStep / 2 * (exact ? -StrictMath.expm1(-z) / z : decay),
                            Math.sqrt(forcing / ((double) k * k * k) * timeStep / 2)
                                    * (exact ? Math.sqrt(-StrictMath.expm1(-2 * z) / (2 * z)) : decay));
                })
                .toArray(BurgersMode[]::new);
    }
}
