package dev.longshot.models.design;

import dev.longshot.models.internal.gp.SpaceFilling;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.models.internal.math.Normal;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import smile.math.MathEx;

/**
 * Looks for a region of the event that the surrogate knows nothing of, and so does not ask it where to look. A region
 * that matters reaches about as near to the inputs' centre as the known ones. Probes lie on a sphere a little beyond
 * that, in normal scores, as far as they can from the runs.
 */
final class SphereProbes {
    private static final int DIRECTIONS = 500;
    private static final double BEYOND = 1;

    /** With many inputs all directions are equally unexplored, and one input's own extreme is the likeliest cause. */
    private static final double AXIS_BONUS = 1.2;

    private SphereProbes() {}

    /** Scaled points, the best first, for an event whose known regions have this probability. */
    static List<double[]> ranked(Inputs inputs, double[][] runs, double probability, UniformRandomProvider random) {
        int dimension = inputs.dimension();
        double radius =
                BEYOND + Math.min(Input.REACH, Normal.STANDARD.inverseSurvivalProbability(Math.min(0.5, probability)));
        List<double[]> taken = Arrays.stream(runs).map(inputs::scores).toList();
        double[][] directions = GaussianMixture.centred(dimension, 1).draw(2 * dimension + DIRECTIONS, random);
        for (int i = 0; i < 2 * dimension; i++) {
            Arrays.fill(directions[i], 0);
            directions[i][i / 2] = i % 2 == 0 ? 1 : -1;
        }
        double[][] probes = new double[directions.length][];
        double[] costs = new double[directions.length];
        for (int i = 0; i < directions.length; i++) {
            double[] scores = MathArrays.scale(radius / MathEx.norm(directions[i]), directions[i]);
            probes[i] = Inputs.clamped(inputs.scaledFromScores(scores));
            double gap = SpaceFilling.clearance(new double[][] {inputs.scores(probes[i])}, taken);
            costs[i] = -gap * (i < 2 * dimension ? AXIS_BONUS : 1);
        }
        return List.of(MathEx.slice(probes, Indices.ascending(costs)));
    }
}
