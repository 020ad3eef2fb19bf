package dev.longshot.dynamics;

/**
 * One Fourier mode's step of the Burgers equation: v ← decay·v − i·push·(u²)<sub>k</sub> + kick·(g₁ + i g₂).
 *
 * @param push holds the factor k/2 of the nonlinear term
 */
record BurgersMode(double decay, double push, double kick) {
    /** Modes 1 to points/3, which the two-thirds rule keeps. Mode k is at index k − 1. */
    static BurgersMode[] table(int points, double viscosity, double timeStep, double forcing, Burgers.Scheme scheme) {
        boolean exact = scheme == Burgers.Scheme.EXPONENTIAL;
        BurgersMode[] modes = new BurgersMode[(points - 1) / 3];
        for (int k = 1; k <= modes.length; k++) {
            double z = viscosity * k * k * timeStep;
            double decay = StrictMath.exp(-z);
            double push = k * timeStep / 2 * (exact ? -StrictMath.expm1(-z) / z : decay);
            double kick = Math.sqrt(forcing / ((double) k * k * k) * timeStep / 2)
                    * (exact ? Math.sqrt(-StrictMath.expm1(-2 * z) / (2 * z)) : decay);
            modes[k - 1] = new BurgersMode(decay, push, kick);
        }
        return modes;
    }
}
