package dev.longshot.models.gan;

/**
 * Keeps either network from running away (Stengel et al., 2020): after a step of both, the one that is losing gets up to
 * ten steps alone. The measure is the discriminator's loss, which is ln 2 ≈ 0.69 when it can only guess.
 */
final class Balance {
    private static final double DISCRIMINATOR_WINNING = 0.46;
    private static final double DISCRIMINATOR_LOSING = 0.6;
    private static final int MAX_EXTRA_STEPS = 10;

    private int extraSteps;

    Shard.Turn after(double discriminatorLoss) {
        boolean even = discriminatorLoss >= DISCRIMINATOR_WINNING && discriminatorLoss <= DISCRIMINATOR_LOSING;
        if (even || extraSteps == MAX_EXTRA_STEPS) {
            extraSteps = 0;
            return Shard.Turn.BOTH;
        }
        extraSteps++;
        return discriminatorLoss < DISCRIMINATOR_WINNING ? Shard.Turn.GENERATOR : Shard.Turn.DISCRIMINATOR;
    }
}
