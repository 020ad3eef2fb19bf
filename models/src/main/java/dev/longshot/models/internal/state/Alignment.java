package dev.longshot.models.internal.state;

import dev.longshot.dynamics.Symmetry;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The image of a generated state, under the system's symmetries, that lies closest to a parent. All images are equally
 * likely states, so one evaluation of the generator stands for hundreds.
 *
 * @param element the symmetry's element that gives that image
 * @param squaredDistance from the image to the parent
 */
public record Alignment(int element, double squaredDistance) {
    /** Takes both states as coordinates. */
    public static Alignment of(double[] parent, double[] sample, Basis basis, Symmetry symmetry) {
        double[] overlaps =
                switch (symmetry) {
                    case NONE -> new double[] {MathArrays.linearCombination(parent, sample)};
                    case SHIFTS -> basis.convolution(parent, sample, true);
                    case SHIFTS_AND_REFLECTION ->
                        MathArrays.concatenate(
                                basis.convolution(parent, sample, true),
                                MathArrays.scale(-1, basis.convolution(parent, sample, false)));
                };
        int best = 0;
        for (int element = 1; element < overlaps.length; element++) {
            best = overlaps[element] > overlaps[best] ? element : best;
        }
        return new Alignment(best, StatUtils.sumSq(parent) + StatUtils.sumSq(sample) - 2 * overlaps[best]);
    }
}
