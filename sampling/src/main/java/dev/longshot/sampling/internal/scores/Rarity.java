package dev.longshot.sampling.internal.scores;

import java.util.ArrayList;
import java.util.List;

/**
 * How far out a state lies along its height and along each side of each variable, at one time. Particles that are favoured by it
 * spread evenly over every factor of rarity, in every direction.
 *
 * @param axes that of the height; then, if the variables are few, each one's upper and lower side
 * @param deepest the depth beyond which nothing more is gained
 */
public record Rarity(List<DepthTable> axes, double deepest) {
    /** From the slices of one stop. */
    static Rarity of(List<Exploration.Slice> slices, DepthTable height, double deepest) {
        List<DepthTable> axes = new ArrayList<>(List.of(height));
        int dimension = slices.get(0).states()[0].length;
        for (int axis = 0; dimension <= Exploration.MOST_EXPLORED && axis < 2 * dimension; axis++) {
            int variable = axis / 2;
            int sign = axis % 2 == 0 ? 1 : -1;
            axes.add(DepthTable.of(
                    slices.stream().map(slice -> slice.along(variable, sign)).toList()));
        }
        return new Rarity(axes, deepest);
    }

    /** About 1 over the probability of lying further out, summed over the axes. The variables together count twice as much as the height. */
    double at(double[] state, double height) {
        double sum = inverse(axes.get(0).depth(height));
        for (int axis = 1; axis < axes.size(); axis += 2) {
            double value = state[axis / 2];
            double upper = axes.get(axis).depth(value);
            sum += inverse(upper > 0 ? upper : axes.get(axis + 1).depth(-value)) * 2 / (axes.size() - 1);
        }
        return sum;
    }

    private double inverse(double depth) {
        double capped = Math.min(depth, deepest);
        return capped <= 0 ? 1 : (1 + capped) * StrictMath.exp(capped * capped / 2);
    }
}
