package dev.longshot.models.gan;

import dev.longshot.datasets.NumericArray;
import dev.longshot.models.internal.nn.Matrices;
import dev.longshot.models.internal.nn.Operation;
import dev.longshot.models.internal.state.StateSpace;
import java.util.Arrays;
import java.util.Collections;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The guard against mode collapse: (mean − μ(Q))² + (deviation − σ(Q))² over the draws for each condition, averaged over
 * the coordinates, each in units of its spread s. The second term is taken as ((variance − σ²)/2s)².
 *
 * <p>The square of a sample mean is too large by its sampling variance, and a generator can lower that by drawing
 * too narrowly. Each square is therefore formed from pairs of different draws alone. The loss is then 0 on average for
 * a perfect generator, and a batch's value may be negative.
 */
final class DiversityLoss {
    private final int draws;
    private final INDArray spread;
    private final INDArray gradient;
    private final INDArray centred;
    private final INDArray misses;
    private final INDArray wide;
    private final INDArray perCondition;
    private final Operation sumDraws;
    private final Operation toDraws;

    DiversityLoss(StateSpace space, int conditions, int draws, Matrices matrices) {
        this.draws = draws;
        int batch = conditions * draws;
        spread = matrices.ofColumns(Collections.nCopies(batch, space.spread()).toArray(double[][]::new));
        gradient = matrices.zeros(space.dimension(), batch);
        centred = matrices.zeros(space.dimension(), batch);
        misses = matrices.zeros(space.dimension(), batch);
        wide = matrices.zeros(space.dimension(), batch);
        perCondition = matrices.zeros(space.dimension(), conditions);
        double[][] members = new double[conditions][batch];
        for (int condition = 0; condition < conditions; condition++) {
            Arrays.fill(members[condition], condition * draws, (condition + 1) * draws, 1);
        }
        INDArray membership = matrices.ofColumns(members);
        sumDraws = Operation.product(misses, membership, 0, perCondition);
        toDraws = Operation.productWithTransposed(perCondition, membership, 0, wide);
    }

    /** Returns the loss, and leaves its {@link #gradient}. Each condition's draws are consecutive columns. */
    double forward(INDArray coordinates, double[][] means, double[][] deviations) {
        coordinates.sub(perDraw(means), centred).divi(spread);
        misses.assign(centred);
        double loss = Matrices.dot(misses, otherDraws());
        gradient.assign(wide);

        perDraw(deviations).divi(spread).muli(wide);
        Matrices.scale(0.5, centred.mul(centred, misses).subi(wide));
        loss += Matrices.dot(misses, otherDraws());
        gradient.addi(wide.muli(centred)).divi(spread);

        double pairs = (double) gradient.length() * (draws - 1);
        Matrices.scale(2 / pairs, gradient);
        return loss / pairs;
    }

    INDArray gradient() {
        return gradient;
    }

    private INDArray perDraw(double[][] targets) {
        Matrices.upload(NumericArray.ofRows(targets).values(), perCondition);
        toDraws.run();
        return wide;
    }

    /** For each draw, the sum of the misses of its condition's other draws. */
    private INDArray otherDraws() {
        sumDraws.run();
        toDraws.run();
        return wide.subi(misses);
    }
}
