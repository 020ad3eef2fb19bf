package dev.longshot.models.internal.gp;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;
import smile.math.MathEx;

/**
 * A Gaussian process with fitted hyperparameters.
 *
 * @param process given all the runs
 * @param cost the negative log posterior of the natural outputs, by which kernels are compared
 * @param unclipped the process given only the runs that are not clipped
 * @param labels present if the runs say only on which side of a level the function lies
 */
public record Fit(
        GaussianProcess process,
        OutputScale scale,
        double cost,
        GaussianProcess unclipped,
        Clipping clipping,
        Optional<Labels> labels) {
    /** A fit's time grows with the cube of its runs, so hyperparameters come from a random subset of at most these. */
    public static final int MAX_RUNS = 500;

    /** Another kernel counts as plausible within this much of the best log likelihood. */
    public static final double PLAUSIBLE = 3;

    /** The outputs on the two sides of a level. */
    public record Labels(double level, double below, double above) {}

    /** The fit of a process whose runs are all taken at their word. */
    public static Fit of(GaussianProcess process, OutputScale scale, double cost) {
        return new Fit(process, scale, cost, process, Clipping.NONE, Optional.empty());
    }

    /** One fit for each kernel, on the outputs' own scale; the best comes first. Many runs get only the plausible kernels. */
    public static List<Fit> all(
            double[][] points, double[] outputs, List<CovarianceKernel> kernels, Seed seed, Workers workers) {
        return new Hyperparameters(RunSample.of(points, outputs), false, seed, workers).fits(kernels);
    }

    /** Reads what {@link #addTo} wrote. */
    public static Fit from(Npz archive, String prefix, int dimension) {
        GaussianProcess process = GaussianProcess.from(archive, prefix);
        double[] output = archive.values(prefix + "output_scale");
        Optional<double[]> sides =
                Optional.of(prefix + "labels").filter(archive::has).map(archive::values);
        if (process.covariance().lengths().length != dimension
                || output.length != 3
                || sides.orElse(output).length != 3) {
            throw archive.damaged("its entries do not fit together");
        }
        Fit fit = of(process, new OutputScale(output[0] != 0, output[1], output[2]), 0);
        return sides.map(own -> fit.labelled(new Labels(own[0], own[1], own[2])))
                .orElseGet(() ->
                        archive.has(prefix + "limits") ? fit.given(Clipping.from(archive, prefix, dimension)) : fit);
    }

    public void addTo(Npz archive, String prefix) {
        archive.put(prefix + "output_scale", scale.logarithmic() ? 1 : 0, scale.mean(), scale.deviation());
        unclipped.addTo(archive, prefix);
        labels.ifPresent(own -> archive.put(prefix + "labels", own.level, own.below, own.above));
    }

    /** This fit, given some clipped runs too. */
    public Fit given(Clipping clipped) {
        return new Fit(clipped.inform(unclipped, scale), scale, cost, unclipped, clipped, labels);
    }

    public Fit labelled(Labels sides) {
        return new Fit(process, scale, cost, unclipped, clipping, Optional.of(sides));
    }

    /** The output where the function has a value. */
    public double output(double standardised) {
        if (labels.isPresent()) {
            return standardised > labels.get().level ? labels.get().above : labels.get().below;
        }
        return clipping.clamp(scale.natural(standardised));
    }

    /** The outputs of the target's runs. Those that were clipped come last. */
    public double[] outputs() {
        double[] own = MathEx.slice(unclipped.outputs(), unclipped.targets());
        return MathArrays.concatenate(
                Vectors.map(own, labels.isPresent() ? this::output : scale::natural), clipping.outputs());
    }

    /** The function at those runs, as the runs at other places give it, with their noise. */
    public GaussianProcess.Marginals leftOut() {
        int[] own = unclipped.targets();
        GaussianProcess.LeftOut left = unclipped.leaveOneOut();
        // A label's known variance only stands for how little it says.
        double[] deviations = labels.isEmpty()
                ? left.deviations()
                : Vectors.tabulate(
                        unclipped.size(),
                        i -> Math.sqrt(Math.max(
                                unclipped.covariance().noise(),
                                Math.pow(left.deviations()[i], 2)
                                        - unclipped.errors().variance(i))));
        GaussianProcess.Marginals clipped = unclipped.marginals(clipping.points());
        return new GaussianProcess.Marginals(
                MathArrays.concatenate(
                        MathEx.slice(MathArrays.ebeSubtract(unclipped.outputs(), left.errors()), own), clipped.means()),
                MathArrays.concatenate(MathEx.slice(deviations, own), clipped.deviations()));
    }

    /** The root mean square of their errors, in the output's own units. */
    public double error() {
        double[] outputs = outputs();
        double[] means = leftOut().means();
        return MathArrays.safeNorm(Vectors.tabulate(outputs.length, i -> outputs[i] - output(means[i])))
                / Math.sqrt(outputs.length);
    }
}
