package dev.longshot.models.design;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.math.Axis;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/** A fitted Gaussian process that predicts a black box's output. It is immutable, and can be saved. */
public final class Surrogate {
    private static final String KIND = "surrogate";
    private static final int FORMAT = 1;

    private final List<Axis> axes;
    private final GaussianProcess process;
    private final OutputScale scale;

    /**
     * What a run would give, noise apart, in the output's units.
     *
     * @param value the posterior median
     * @param deviation its standard deviation; to first order, if the logarithm is modelled
     * @param lower the lower end of the 95% interval
     * @param upper the upper end
     */
    public record Prediction(double value, double deviation, double lower, double upper) {}

    Surrogate(List<Axis> axes, GaussianProcess process, OutputScale scale) {
        this.axes = axes;
        this.process = process;
        this.scale = scale;
    }

    /**
     * Reads a file that {@link #archive} was written to.
     *
     * @throws dev.longshot.datasets.DataFileException if it cannot be read, is damaged, or is of another kind or a
     *     newer format
     */
    public static Surrogate load(Path file) {
        Npz archive = Npz.read(file).expect(KIND, FORMAT);
        List<String> names = archive.text("inputs").lines().toList();
        double[][] bounds = archive.array("axes").rows();
        double[] output = archive.values("output_scale");
        GaussianProcess process = GaussianProcess.from(archive, "");
        if (!archive.array("axes").shape().equals(List.of(names.size(), 3))
                || process.covariance().lengths().length != names.size()
                || output.length != 3) {
            throw archive.damaged("its entries do not fit together");
        }
        return new Surrogate(
                IntStream.range(0, names.size())
                        .mapToObj(j -> new Axis(names.get(j), bounds[j][0] != 0, bounds[j][1], bounds[j][2]))
                        .toList(),
                process,
                new OutputScale(output[0] != 0, output[1], output[2]));
    }

    /** The surrogate as plain arrays. */
    public Npz archive() {
        Npz archive = Npz.empty()
                .stamp(KIND, FORMAT)
                .put("inputs", String.join("\n", inputs()))
                .put(
                        "axes",
                        axes.stream()
                                .map(axis -> new double[] {axis.logarithmic() ? 1 : 0, axis.from(), axis.to()})
                                .toArray(double[][]::new))
                .put("output_scale", scale.logarithmic() ? 1 : 0, scale.mean(), scale.deviation());
        process.addTo(archive, "");
        return archive;
    }

    /** The inputs' names, in the order of a point's values. */
    public List<String> inputs() {
        return axes.stream().map(Axis::name).toList();
    }

    /** The runs that it was fitted to, up to rounding. */
    public Runs runs() {
        return new Runs(
                Arrays.stream(process.points())
                        .map(point -> Axis.natural(axes, point))
                        .toArray(double[][]::new),
                Arrays.stream(process.outputs()).map(scale::natural).toArray());
    }

    /**
     * Whether a point lies within the bounds that the design had.
     *
     * @throws IllegalArgumentException if a point has the wrong length, a value that is not finite, or a lognormal
     *     value that is not positive
     */
    public boolean covers(double... point) {
        return Inputs.inside(Axis.scaled(axes, point));
    }

    /**
     * The prediction at one point.
     *
     * @param point in the inputs' own units, in the order of {@link #inputs}
     * @throws IllegalArgumentException if a point has the wrong length, a value that is not finite, or a lognormal
     *     value that is not positive
     */
    public Prediction predict(double... point) {
        return predictAll(new double[][] {point}).get(0);
    }

    /**
     * The predictions at many points, which is much faster than one at a time.
     *
     * @return one for each point, in their order
     * @throws IllegalArgumentException if a point has the wrong length, a value that is not finite, or a lognormal
     *     value that is not positive
     */
    public List<Prediction> predictAll(double[][] points) {
        double[][] scaled =
                Arrays.stream(points).map(point -> Axis.scaled(axes, point)).toArray(double[][]::new);
        List<Prediction> predictions = new ArrayList<>();
        for (double[][] batch : process.batches(scaled)) {
            GaussianProcess.Posterior posterior = process.posterior(batch);
            for (int i = 0; i < batch.length; i++) {
                predictions.add(prediction(posterior.means()[i], posterior.deviations()[i]));
            }
        }
        return predictions;
    }

    /**
     * For each run that it was fitted to, the prediction from the other runs, noise included.
     *
     * @return in the order of {@link #runs}
     */
    public List<Prediction> leaveOneOut() {
        GaussianProcess.LeftOut left = process.leaveOneOut();
        return IntStream.range(0, process.size())
                .mapToObj(i -> prediction(process.outputs()[i] - left.errors()[i], left.deviations()[i]))
                .toList();
    }

    /** The shape of the correlation that suited the runs best: gaussian, matern-5/2 or matern-3/2. */
    public String kernel() {
        return process.covariance().kernel().label();
    }

    /** Whether it models the output's logarithm. */
    public boolean logarithmic() {
        return scale.logarithmic();
    }

    /** Each input's length scale, as a share of the range between its bounds. The shortest matter most. */
    public double[] lengthScales() {
        return MathArrays.scale(0.5, process.covariance().lengths());
    }

    /** The standard deviation of the fitted noise, in the output or in its logarithm. */
    public double noise() {
        return scale.deviation() * Math.sqrt(process.covariance().noise());
    }

    private Prediction prediction(double standardised, double spread) {
        double value = scale.natural(standardised);
        return new Prediction(
                value,
                scale.slope(value) * spread,
                scale.natural(standardised - BinProbability.NORMAL_QUANTILE * spread),
                scale.natural(standardised + BinProbability.NORMAL_QUANTILE * spread));
    }
}
