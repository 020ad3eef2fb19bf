package dev.longshot.models.design;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.gp.Clipping;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.OutputScale;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/** A fitted Gaussian process that predicts a black box's output. It is immutable, and can be saved. */
public final class Surrogate {
    private static final String KIND = "surrogate";
    /** A file has this format only if it needs it: for clipped runs, or for an input with heavy tails. */
    private static final int FORMAT = 2;

    private final List<Axis> axes;
    private final GaussianProcess process;
    private final GaussianProcess unclipped;
    private final OutputScale scale;
    private final Clipping clipping;

    /**
     * What a run would give, noise apart, in the output's units.
     *
     * @param value the posterior median
     * @param deviation its standard deviation; to first order, if the logarithm is modelled
     * @param lower the lower end of the 95% interval
     * @param upper the upper end
     */
    public record Prediction(double value, double deviation, double lower, double upper) {}

    Surrogate(List<Axis> axes, Fit fit) {
        this.axes = axes;
        process = fit.process();
        unclipped = fit.unclipped();
        scale = fit.scale();
        clipping = fit.clipping();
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
        boolean plain = archive.number("format") < FORMAT;
        double[] centres = plain ? new double[names.size()] : archive.values("centres");
        double[] widths = plain ? new double[names.size()] : archive.values("widths");
        if (centres.length != names.size() || widths.length != names.size()) {
            throw archive.damaged("its entries do not fit together");
        }
        List<Axis> axes = new ArrayList<>();
        for (int j = 0; j < names.size(); j++) {
            axes.add(new Axis(names.get(j), bounds[j][0] != 0, bounds[j][1], bounds[j][2], centres[j], widths[j]));
        }
        Fit fit = Fit.of(process, new OutputScale(output[0] != 0, output[1], output[2]), 0);
        return new Surrogate(axes, fit.given(plain ? Clipping.NONE : Clipping.from(archive, names.size())));
    }

    /** The surrogate as plain arrays. */
    public Npz archive() {
        boolean plain = clipping.outputs().length == 0 && axes.stream().allMatch(axis -> axis.width() == 0);
        double[][] bounds = axes.stream()
                .map(axis -> new double[] {axis.logarithmic() ? 1 : 0, axis.from(), axis.to()})
                .toArray(double[][]::new);
        Npz archive = Npz.empty()
                .stamp(KIND, plain ? 1 : FORMAT)
                .put("inputs", String.join("\n", inputs()))
                .put("axes", bounds)
                .put("output_scale", scale.logarithmic() ? 1 : 0, scale.mean(), scale.deviation());
        unclipped.addTo(archive, "");
        if (!plain) {
            archive.put("centres", Vectors.of(axes, Axis::centre)).put("widths", Vectors.of(axes, Axis::width));
            clipping.addTo(archive);
        }
        return archive;
    }

    /** The inputs' names, in the order of a point's values. */
    public List<String> inputs() {
        return axes.stream().map(Axis::name).toList();
    }

    /** The runs that it was fitted to, up to rounding, and without copies. Those whose output was clipped come last. */
    public Runs runs() {
        double[][] scaled = Vectors.concatRows(unclipped.points(), clipping.points());
        double[] outputs = MathArrays.concatenate(Vectors.map(unclipped.outputs(), scale::natural), clipping.outputs());
        return new Runs(Vectors.mapRows(scaled, point -> Axis.natural(axes, point)), outputs);
    }

    /**
     * The values at which the runs showed the output to be clipped. No prediction lies beyond them.
     *
     * @return its floor, its cap, both or neither
     */
    public List<Double> limits() {
        return Stream.of(clipping.floor(), clipping.cap())
                .filter(Double::isFinite)
                .toList();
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
        return predictions(process.marginals(scaled(points)));
    }

    /**
     * The predicted values alone, which is faster still.
     *
     * @throws IllegalArgumentException as {@link #predictAll} does
     */
    public double[] values(double[][] points) {
        return Vectors.map(process.means(scaled(points)), mean -> clipping.clamp(scale.natural(mean)));
    }

    private double[][] scaled(double[][] points) {
        return Vectors.mapRows(points, point -> Axis.scaled(axes, point));
    }

    private List<Prediction> predictions(GaussianProcess.Marginals seen) {
        List<Prediction> predictions = new ArrayList<>();
        for (int i = 0; i < seen.means().length; i++) {
            predictions.add(prediction(seen.means()[i], seen.deviations()[i]));
        }
        return predictions;
    }

    /**
     * For each run that it was fitted to, the prediction from the runs at other places, noise included.
     *
     * @return in the order of {@link #runs}
     */
    public List<Prediction> leaveOneOut() {
        GaussianProcess.LeftOut left = unclipped.leaveOneOut();
        double[] means = MathArrays.ebeSubtract(unclipped.outputs(), left.errors());
        List<Prediction> all = predictions(new GaussianProcess.Marginals(means, left.deviations()));
        all.addAll(predictions(unclipped.marginals(clipping.points())));
        return List.copyOf(all);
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
        double lower = clipping.clamp(scale.natural(standardised - BinProbability.NORMAL_QUANTILE * spread));
        double upper = clipping.clamp(scale.natural(standardised + BinProbability.NORMAL_QUANTILE * spread));
        return new Prediction(
                clipping.clamp(value),
                lower == upper && clipping.clamp(value) != value ? 0 : scale.slope(value) * spread,
                lower,
                upper);
    }
}
