package dev.longshot.models.gan;

import dev.longshot.sampling.Packet;

/**
 * Keeps either network from running away (Stengel et al., 2020): after a step of both, the one that is losing gets up to
 * ten steps alone. The measure is the discriminator's loss, which is ln 2 ≈ 0.69 when it can only guess.
 */
final class Balance {
    private static final double DISCRIMINATOR_WINNING = 0.46;
    private static final double DISCRIMINATOR_LOSING = 0.6;
    private static final int MAX_EXTRA_STEPS = 10;

    private int extraSteps;
    private Shard.Turn turn = Shard.Turn.BOTH;

    Shard.Turn turn() {
        return turn;
    }

    /** Moves on to the next turn. */
    Shard.Turn after(double discriminatorLoss) {
        boolean even = discriminatorLoss >= DISCRIMINATOR_WINNING && discriminatorLoss <= DISCRIMINATOR_LOSING;
        extraSteps = even || extraSteps == MAX_EXTRA_STEPS ? 0 : extraSteps + 1;
        turn = extraSteps == 0
                ? Shard.Turn.BOTH
                : discriminatorLoss < DISCRIMINATOR_WINNING ? Shard.Turn.GENERATOR : Shard.Turn.DISCRIMINATOR;
        return turn;
    }

    void write(Packet packet) {
        packet.add(extraSteps, turn == Shard.Turn.GENERATOR ? 1 : 0);
    }

    void read(Packet packet) {
        double[] numbers = packet.next();
        extraSteps = (int) numbers[0];
        turn = extraSteps == 0 ? Shard.Turn.BOTH : numbers[1] == 1 ? Shard.Turn.GENERATOR : Shard.Turn.DISCRIMINATOR;
    }
}
