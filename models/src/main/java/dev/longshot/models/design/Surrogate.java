package dev.longshot.models.design;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.gp.Clipping;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.GaussianProcess;
import dev.longshot.models.internal.gp.Histogram.BinProbability;
import dev.longshot.models.internal.gp.Join;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.Normal;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.math.Vectors;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import smile.math.MathEx;

/** A fitted Gaussian process that predicts a black box's output. It is immutable, and can be saved. */
public final class Surrogate {
    private static final String KIND = "surrogate";
    /**
     * A file has a later format only if it needs it: the second for clipped runs or an input with heavy tails, and the third for categories,
     * labels, known errors, fidelities or several outputs.
     */
    private static final int FORMAT = 3;

    private final List<Axis> axes;
    private final Map<String, List<String>> categories;
    private final List<Fit> fits;
    private final Optional<Limits> limits;

    /** The runs as they were given, where the fits do not tell them. */
    private final Optional<Observations> given;

    /**
     * What a run would give, noise apart, in the output's units.
     *
     * @param value the posterior median; or the mean, for an output with two values
     * @param deviation its standard deviation; to first order, if the logarithm is modelled
     * @param lower the lower end of the 95% interval
     * @param upper the upper end
     */
    public record Prediction(double value, double deviation, double lower, double upper) {}

    private Surrogate(
            List<Axis> axes,
            Map<String, List<String>> categories,
            List<Fit> fits,
            Optional<Limits> limits,
            Optional<Observations> given) {
        this.axes = axes;
        this.categories = categories;
        this.fits = fits;
        this.limits = limits;
        this.given = given;
    }

    /** @param choice the fit of each output */
    static Surrogate of(Inputs inputs, Surrogates all, Function<Fits, Fit> choice) {
        Map<String, List<String>> categories = new LinkedHashMap<>();
        inputs.list().stream()
                .filter(input -> !input.categories().isEmpty())
                .forEach(input -> categories.put(input.name(), input.categories()));
        Fits first = all.outputs().get(0);
        boolean plain = all.setup().limits().isEmpty()
                && all.setup().costs().length == 0
                && categories.isEmpty()
                && !first.labelled()
                && first.best().unclipped().errors().variances().length == 0;
        return new Surrogate(
                inputs.axes(),
                categories,
                all.outputs().stream().map(choice).toList(),
                all.setup().limits(),
                Optional.of(all.runs()).filter(runs -> !plain));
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
        boolean plain = archive.number("format") < 2;
        double[] centres = plain ? new double[names.size()] : archive.values("centres");
        double[] widths = plain ? new double[names.size()] : archive.values("widths");
        if (!archive.array("axes").shape().equals(List.of(names.size(), 3))
                || centres.length != names.size()
                || widths.length != names.size()) {
            throw archive.damaged("its entries do not fit together");
        }
        List<Axis> axes = new ArrayList<>();
        Map<String, List<String>> categories = new LinkedHashMap<>();
        for (int j = 0; j < names.size(); j++) {
            axes.add(new Axis(names.get(j), bounds[j][0] != 0, bounds[j][1], bounds[j][2], centres[j], widths[j]));
            if (archive.has("categories_" + j)) {
                categories.put(
                        names.get(j), archive.text("categories_" + j).lines().toList());
            }
        }
        try {
            Optional<Limits> limits =
                    Optional.of(archive).filter(own -> own.has("join")).map(Surrogate::limitsIn);
            List<Fit> fits = IntStream.range(
                            0, limits.map(own -> own.list().size()).orElse(1))
                    .mapToObj(k -> Fit.from(archive, prefix(limits, k), names.size()))
                    .toList();
            Optional<Observations> given = Optional.of(archive)
                    .filter(own -> own.has("run_points"))
                    .map(own -> new Observations(
                            own.array("run_points").rows(),
                            own.array("run_values").rows()));
            return new Surrogate(axes, categories, fits, limits, given);
        } catch (IllegalArgumentException | IndexOutOfBoundsException misfit) {
            throw archive.damaged("its entries do not fit together");
        }
    }

    private static Limits limitsIn(Npz archive) {
        List<String> names = archive.text("output_names").lines().toList();
        double[][] rows = archive.array("output_limits").rows();
        return Limits.of(
                IntStream.range(0, names.size())
                        .mapToObj(k -> new Limits.Limit(
                                names.get(k),
                                rows[k][0] > 0 ? Event.Side.UPPER : Event.Side.LOWER,
                                rows[k][1],
                                rows[k][2]))
                        .toList(),
                archive.text("join"));
    }

    private static String prefix(Optional<Limits> limits, int output) {
        return limits.isPresent() ? "output_" + output + "_" : "";
    }

    /** The surrogate as plain arrays. */
    public Npz archive() {
        boolean plain = given.isEmpty()
                && first().clipping().outputs().length == 0
                && axes.stream().allMatch(axis -> axis.width() == 0);
        double[][] bounds = axes.stream()
                .map(axis -> new double[] {axis.logarithmic() ? 1 : 0, axis.from(), axis.to()})
                .toArray(double[][]::new);
        Npz archive = Npz.empty()
                .stamp(KIND, plain ? 1 : given.isEmpty() ? 2 : FORMAT)
                .put("inputs", String.join("\n", inputs()))
                .put("axes", bounds);
        IntStream.range(0, fits.size()).forEach(k -> fits.get(k).addTo(archive, prefix(limits, k)));
        if (!plain) {
            archive.put("centres", Vectors.of(axes, Axis::centre)).put("widths", Vectors.of(axes, Axis::width));
            IntStream.range(0, fits.size()).forEach(k -> fits.get(k).clipping().addTo(archive, prefix(limits, k)));
        }
        categories.forEach(
                (name, values) -> archive.put("categories_" + inputs().indexOf(name), String.join("\n", values)));
        given.ifPresent(runs -> archive.put("run_points", runs.points()).put("run_values", runs.values()));
        limits.ifPresent(own -> archive.put("output_names", String.join("\n", own.names()))
                .put("join", own.formula())
                .put(
                        "output_limits",
                        own.list().stream()
                                .map(limit -> new double[] {limit.side().sign(), limit.value(), limit.scale()})
                                .toArray(double[][]::new)));
        return archive;
    }

    /** The inputs' names, in the order of a point's values. */
    public List<String> inputs() {
        return axes.stream().map(Axis::name).toList();
    }

    /** The names of each categorical input's values. In a point, a value is its index among them. */
    public Map<String, List<String>> categories() {
        return Collections.unmodifiableMap(categories);
    }

    /** Where there are several outputs, each one's surrogate by its name; this one is then of their excess. Otherwise none. */
    public Map<String, Surrogate> outputs() {
        Map<String, Surrogate> each = new LinkedHashMap<>();
        limits.ifPresent(own -> IntStream.range(0, fits.size())
                .forEach(k -> each.put(own.names().get(k), part(k))));
        return each;
    }

    /** The runs of the target fidelity that it was fitted to, up to rounding, and without copies. Those whose output was clipped come last. */
    public Runs runs() {
        List<int[]> rows = common();
        double[][] scaled = places(first());
        List<double[]> outputs = fits.stream().map(Fit::outputs).toList();
        return new Runs(
                rows.stream().map(row -> Axis.natural(axes, scaled[row[0]])).toArray(double[][]::new),
                Vectors.of(rows, row -> joined(Vectors.tabulate(row.length, k -> outputs.get(k)[row[k]]))));
    }

    /** Runs from which a design would fit it again. */
    public Observations observations() {
        return given.orElseGet(() -> Observations.of(runs()));
    }

    /**
     * The values at which the runs showed the output to be clipped. No prediction lies beyond them.
     *
     * @return its floor, its cap, both or neither
     */
    public List<Double> limits() {
        Clipping clipping = limits.isPresent() ? Clipping.NONE : first().clipping();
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
        double[][] scaled = scaled(points);
        List<GaussianProcess.Marginals> seen =
                fits.stream().map(fit -> fit.process().marginals(scaled)).toList();
        return IntStream.range(0, points.length)
                .mapToObj(i -> prediction(seen, k -> i))
                .toList();
    }

    /**
     * The predicted values alone, which is faster still.
     *
     * @throws IllegalArgumentException as {@link #predictAll} does
     */
    public double[] values(double[][] points) {
        if (fits.stream().anyMatch(fit -> fit.labels().isPresent())) {
            return Vectors.of(predictAll(points), Prediction::value);
        }
        double[][] scaled = scaled(points);
        List<double[]> each = fits.stream()
                .map(fit -> Vectors.map(fit.process().means(scaled), fit::output))
                .toList();
        return Vectors.tabulate(points.length, i -> joined(Vectors.of(each, values -> values[i])));
    }

    /**
     * For each run that it was fitted to, the prediction from the runs at other places, noise included.
     *
     * @return in the order of {@link #runs}
     */
    public List<Prediction> leaveOneOut() {
        List<GaussianProcess.Marginals> seen = fits.stream().map(Fit::leftOut).toList();
        return common().stream().map(row -> prediction(seen, k -> row[k])).toList();
    }

    /** The shape of the correlation that suited the runs best: gaussian, matern-5/2 or matern-3/2. For several outputs it is the first's. */
    public String kernel() {
        return first().process().covariance().kernel().label();
    }

    /** Whether it models the output's logarithm. */
    public boolean logarithmic() {
        return limits.isEmpty() && first().scale().logarithmic();
    }

    /** Whether it classifies the runs, because their output has only two values. */
    public boolean classifies() {
        return fits.stream().allMatch(fit -> fit.labels().isPresent());
    }

    /** Each input's length scale, as a share of the range between its bounds; the least over several outputs. The shortest matter most. */
    public double[] lengthScales() {
        return Vectors.tabulate(
                axes.size(),
                j -> 0.5
                        * MathEx.min(Vectors.of(
                                fits, fit -> fit.process().covariance().lengths()[j])));
    }

    /** The standard deviation of the fitted noise, in the output or in its logarithm; or the greatest over several outputs, as an excess. */
    public double noise() {
        return limits.map(own -> MathEx.max(Vectors.tabulate(
                        fits.size(),
                        k -> part(k).noise()
                                * (part(k).logarithmic()
                                        ? Math.abs(own.list().get(k).value())
                                        : 1)
                                / own.list().get(k).scale())))
                .orElseGet(() -> first().scale().deviation()
                        * Math.sqrt(first().process().noise()));
    }

    private Fit first() {
        return fits.get(0);
    }

    private Surrogate part(int output) {
        return new Surrogate(
                axes,
                categories,
                List.of(fits.get(output)),
                Optional.empty(),
                given.map(runs -> new Observations(
                        runs.points(),
                        Vectors.mapRows(
                                runs.values(),
                                row -> Vectors.tabulate(
                                        row.length / fits.size(), k -> row[k * fits.size() + output])))));
    }

    private double[][] scaled(double[][] points) {
        return Vectors.mapRows(points, point -> Axis.scaled(axes, point));
    }

    private static double[][] places(Fit fit) {
        return Vectors.concatRows(
                MathEx.slice(fit.unclipped().points(), fit.unclipped().targets()),
                fit.clipping().points());
    }

    /** For each run that all the outputs were fitted to, its index among the runs of each. */
    private List<int[]> common() {
        List<List<String>> places = fits.stream()
                .map(fit -> Arrays.stream(places(fit)).map(Arrays::toString).toList())
                .toList();
        return IntStream.range(0, places.get(0).size())
                .mapToObj(i -> IntStream.range(0, fits.size())
                        .map(k ->
                                k == 0 ? i : places.get(k).indexOf(places.get(0).get(i)))
                        .toArray())
                .filter(row -> Arrays.stream(row).allMatch(index -> index >= 0))
                .toList();
    }

    private double joined(double[] outputs) {
        return limits.map(own -> own.excess(outputs)).orElse(outputs[0]);
    }

    /** @param index for each output, where its marginal is */
    private Prediction prediction(List<GaussianProcess.Marginals> seen, IntUnaryOperator index) {
        List<Prediction> each = IntStream.range(0, fits.size())
                .mapToObj(k -> prediction(
                        fits.get(k),
                        seen.get(k).means()[index.applyAsInt(k)],
                        seen.get(k).deviations()[index.applyAsInt(k)]))
                .toList();
        if (limits.isEmpty()) {
            return each.get(0);
        }
        List<Limits.Limit> list = limits.get().list();
        Function<DoubleBinaryOperator, double[]> ends = end -> Vectors.tabulate(
                list.size(),
                k -> end.applyAsDouble(
                        list.get(k).excess(each.get(k).lower), list.get(k).excess(each.get(k).upper)));
        double[] excesses = Vectors.tabulate(list.size(), k -> list.get(k).excess(each.get(k).value));
        Join join = limits.get().join();
        int deciding = join.deciding(excesses);
        return new Prediction(
                excesses[deciding],
                each.get(deciding).deviation / list.get(deciding).scale(),
                join.of(ends.apply(Math::min)),
                join.of(ends.apply(Math::max)));
    }

    private static Prediction prediction(Fit fit, double standardised, double spread) {
        if (fit.labels().isPresent()) {
            Fit.Labels labels = fit.labels().get();
            double chance = Normal.STANDARD.cumulativeProbability((standardised - labels.level())
                    / Math.hypot(spread, Math.sqrt(fit.process().noise())));
            double gap = labels.above() - labels.below();
            double one = chance > 0.975 ? labels.above() : labels.below();
            double other = chance > 0.025 ? labels.above() : labels.below();
            return new Prediction(
                    labels.below() + gap * chance,
                    Math.abs(gap) * Math.sqrt(chance * (1 - chance)),
                    Math.min(one, other),
                    Math.max(one, other));
        }
        double value = fit.scale().natural(standardised);
        double lower = fit.output(standardised - BinProbability.NORMAL_QUANTILE * spread);
        double upper = fit.output(standardised + BinProbability.NORMAL_QUANTILE * spread);
        double clamped = fit.clipping().clamp(value);
        return new Prediction(
                clamped, lower == upper && clamped != value ? 0 : fit.scale().slope(value) * spread, lower, upper);
    }
}
