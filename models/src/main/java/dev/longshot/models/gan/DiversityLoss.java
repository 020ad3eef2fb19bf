package dev.longshot.models.gan;

import dev.longshot.models.internal.engine.ActivationLayout;
import dev.longshot.models.internal.engine.Buffer;
import dev.longshot.models.internal.engine.Engine;
import dev.longshot.models.internal.engine.Objectives;
import dev.longshot.models.internal.state.StateSpace;

/**
 * The guard against mode collapse: (mean − μ(Q))² + (deviation − σ(Q))² over the draws for each condition, averaged over
 * the coordinates, each in units of its spread s. The second term is taken as ((variance − σ²)/2s)².
 *
 * <p>The square of a sample mean is too large by its sampling variance, and a generator can lower that by drawing
 * too narrowly. Each square is therefore formed from pairs of different draws alone. The loss is then 0 on average for
 * a perfect generator, and a batch's value may be negative.
 */
final class DiversityLoss {
    private final Objectives kernels;
    private final Objectives.Groups groups;
    private final Buffer terms;

    /** @param targets μ and then σ for each condition, whose draws are consecutive samples */
    DiversityLoss(StateSpace space, ActivationLayout shape, int draws, Buffer targets, Engine engine) {
        kernels = engine.objectives();
        groups = new Objectives.Groups(shape, draws, engine.buffer(space.spread()), targets);
        terms = engine.zeros(groups.terms());
    }

    /** Finds the loss, and adds weight × its gradient. */
    void apply(Buffer coordinates, double weight, Buffer gradient, Buffer loss) {
        double pairs = (double) groups.terms() * groups.draws() * (groups.draws() - 1);
        kernels.diversity(groups, coordinates, weight / pairs, gradient, terms);
        kernels.sum(terms, 1 / pairs, loss);
    }
}
