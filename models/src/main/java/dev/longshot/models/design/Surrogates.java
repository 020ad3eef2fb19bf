package dev.longshot.models.design;

import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.gp.Classifier;
import dev.longshot.models.internal.gp.Fit;
import dev.longshot.models.internal.gp.JointResponse;
import dev.longshot.models.internal.gp.Response;
import dev.longshot.models.internal.gp.RunSample;
import dev.longshot.models.internal.math.Axis;
import dev.longshot.models.internal.math.GaussianMixture;
import dev.longshot.models.internal.math.Indices;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import smile.math.MathEx;

/** What one set of runs shows: the fits of each output, how they join into the event, and where runs fail. */
final class Surrogates {
    private static final int FEWEST = 3;
    private static final int USUAL_DRAWS = 200;

    private final Inputs inputs;
    private final Goal goal;
    private final Setup setup;
    private final Observations runs;
    private final Seed seed;
    private final Workers workers;
    private final double[][] points;
    private final double[] joined;
    private final boolean onlyFailures;
    private final List<Fits> outputs;
    private final Map<Double, Boundary> boundaries = new HashMap<>();
    private @Nullable Boundary failures;
    private @Nullable Inputs sampled;

    /** The whole output: the plausible responses, the best first, and the map from their values to its own. */
    record Whole(List<Response> responses, DoubleUnaryOperator output) {}

    /** For runs that {@link #lack} nothing. */
    Surrogates(Inputs inputs, Observations runs, Goal goal, Setup setup, Seed seed, Workers workers) {
        this.inputs = inputs;
        this.goal = goal;
        this.setup = setup;
        this.runs = runs;
        this.seed = seed;
        this.workers = workers;
        points = Vectors.mapRows(runs.points(), point -> Axis.scaled(inputs.axes(), setup.place(point)));
        joined = Vectors.of(List.of(runs.values()), values -> setup.output(values, goal.failuresCount()));
        onlyFailures = setup.limits().isEmpty()
                && Arrays.stream(known(runs, setup, 0)).distinct().count() == 1;
        outputs = IntStream.range(0, setup.outputs()).mapToObj(this::fits).toList();
    }

    /** Why no surrogate can be fitted to some runs, if none can. */
    static Optional<String> lack(Observations runs, Goal goal, Setup setup) {
        String which = setup.fidelities() > 1 ? " at the target fidelity" : "";
        for (int output = 0; output < setup.outputs(); output++) {
            int count = known(runs, setup, output).length;
            if (count < FEWEST) {
                String name = setup.limits().isPresent()
                        ? "a value of " + setup.limits().get().names().get(output)
                        : "an output";
                return Optional.of("a surrogate needs at least " + FEWEST + " runs with " + name + which
                        + ", and there are " + count);
            }
        }
        boolean varies = IntStream.range(0, setup.outputs())
                .anyMatch(k -> Arrays.stream(known(runs, setup, k)).distinct().count() > 1);
        boolean failed = setup.limits().isEmpty()
                && IntStream.range(0, runs.size())
                        .anyMatch(i -> setup.fidelity(runs.points()[i]) == 0 && Double.isInfinite(runs.values()[i][0]));
        if (varies || (failed && goal.failuresCount())) {
            return Optional.empty();
        }
        return Optional.of("the output is constant, " + known(runs, setup, 0)[0] + " in every run"
                + (failed
                        ? " that did not fail; to learn where runs fail, count them as the event (event.failed_runs: count)"
                        : ", so nothing can be learned from it"));
    }

    /** An output's values at the target fidelity. */
    private static double[] known(Observations runs, Setup setup, int output) {
        return IntStream.range(0, runs.size())
                .filter(i -> setup.fidelity(runs.points()[i]) == 0)
                .mapToDouble(i -> runs.values()[i][output] + 0.0)
                .filter(Double::isFinite)
                .toArray();
    }

    List<Fits> outputs() {
        return outputs;
    }

    Setup setup() {
        return setup;
    }

    Observations runs() {
        return runs;
    }

    /** All that is random in a run: the inputs, and then any scores of the outputs' scatter. */
    synchronized Inputs sampled() {
        if (sampled == null) {
            sampled = inputs.and(outputs.stream().anyMatch(Fits::scattered) ? outputs.size() : 0);
        }
        return sampled;
    }

    /** The outputs of the runs that the event can be judged on. A cheaper run has the surrogate's. */
    double[] judged() {
        if (onlyFailures) {
            return outputs.get(0).outputs();
        }
        Whole whole = whole();
        int[] cheaper = Indices.where(points.length, i -> Double.isFinite(joined[i]) && fidelity(i) > 0);
        return MathArrays.concatenate(
                MathEx.slice(joined, Indices.where(points.length, i -> Double.isFinite(joined[i]) && fidelity(i) == 0)),
                Vectors.map(whole.responses.get(0).means(MathEx.slice(points, cheaper)), whole.output));
    }

    /** How many runs of the target fidelity failed, unless that is all that the runs say. */
    int failed() {
        return onlyFailures ? 0 : failedPoints().length;
    }

    Whole whole() {
        return whole(outputs.stream().map(Fits::plausible).toList());
    }

    /** @param fits some of each output, the best first, all on one scale */
    Whole whole(List<List<Fit>> fits) {
        List<List<Response>> responses = IntStream.range(0, fits.size())
                .mapToObj(
                        k -> fits.get(k).stream().map(outputs.get(k)::response).toList())
                .toList();
        if (setup.limits().isEmpty()) {
            return new Whole(responses.get(0), fits.get(0).get(0)::output);
        }
        List<DoubleUnaryOperator> margins = IntStream.range(0, fits.size())
                .<DoubleUnaryOperator>mapToObj(
                        k -> value -> limit(k).excess(fits.get(k).get(0).output(value)))
                .toList();
        return new Whole(joint(responses, margins), value -> value);
    }

    /** Roughly the level that the output reaches with a probability, by a climb with this many chains. */
    double level(double probability, int chains, Seed own) {
        Whole whole = whole();
        return whole.output.applyAsDouble(new ProposalSearch(sampled(), whole.responses.get(0), chains, workers)
                .level(goal.side().sign(), probability, own));
    }

    /** The boundary of the event with this threshold, which for several outputs is one of their excess. */
    synchronized Boundary at(double threshold) {
        return setup.limits().isEmpty()
                ? outputs.get(0).at(threshold)
                : boundaries.computeIfAbsent(threshold, this::joint);
    }

    /** If any run failed, the boundary of the region where runs do. */
    synchronized Optional<Boundary> failures() {
        if (failures == null && failed() > 0) {
            double[][] completed = MathEx.slice(points, Indices.where(points.length, i -> Double.isFinite(joined[i])));
            if (completed.length > 0) {
                Classifier learned =
                        Classifier.of(failedPoints(), completed, inputs.nominal(), seed.child("failures"), workers);
                failures = new Boundary(List.of(learned.process()), learned.level(), List.of());
            }
        }
        return Optional.ofNullable(failures);
    }

    /** The chance that a run fails, at each of some scaled points. */
    double[] chancesOfFailure(double[][] at) {
        return failures()
                .map(edge -> edge.chancesBeyond(1, at, edge.best().marginals(at, workers), 1))
                .orElseGet(() -> new double[at.length]);
    }

    private double[][] failedPoints() {
        return MathEx.slice(
                points,
                Indices.where(
                        points.length,
                        i -> Double.isInfinite(joined[i]) && (fidelity(i) == 0 || !goal.failuresCount())));
    }

    /** Each margin is in units of its output's usual spread, so that a search sees them all whatever their scales. */
    private Boundary joint(double excess) {
        double[][] usual = inputs.scaledFromScores(GaussianMixture.centred(inputs.dimension(), 1)
                .draw(USUAL_DRAWS, seed.child("usual").random()));
        List<Boundary> own = IntStream.range(0, outputs.size())
                .mapToObj(k ->
                        outputs.get(k).at(limit(k).value() + limit(k).side().sign() * excess * limit(k).scale()))
                .toList();
        List<DoubleUnaryOperator> margins = IntStream.range(0, own.size())
                .<DoubleUnaryOperator>mapToObj(k -> {
                    double spread = Math.hypot(
                            MathEx.sd(own.get(k).best().means(usual)),
                            own.get(k).best().noises(usual)[0]);
                    double factor = limit(k).side().sign() / Math.max(1e-3, spread);
                    double level = own.get(k).level();
                    return value -> factor * (value - level);
                })
                .toList();
        return new Boundary(
                joint(own.stream().map(Boundary::responses).toList(), margins),
                0,
                IntStream.range(0, own.size())
                        .filter(setup.limits().orElseThrow().join()::uses)
                        .mapToObj(k -> own.get(k).parts().get(0))
                        .toList());
    }

    /** The outputs' best responses together, then their second best, and so on. */
    private List<Response> joint(List<List<Response>> plausible, List<DoubleUnaryOperator> margins) {
        return IntStream.range(0, plausible.stream().mapToInt(List::size).max().orElseThrow())
                .<Response>mapToObj(rank -> new JointResponse(
                        plausible.stream()
                                .map(own -> own.get(Math.min(rank, own.size() - 1)))
                                .toList(),
                        margins,
                        setup.limits().orElseThrow().join()))
                .toList();
    }

    private Limits.Limit limit(int output) {
        return setup.limits().orElseThrow().list().get(output);
    }

    private int fidelity(int run) {
        return setup.fidelity(runs.points()[run]);
    }

    private Fits fits(int output) {
        double[][] values = runs.values();
        int[] used = Indices.where(
                points.length,
                i -> onlyFailures
                        ? fidelity(i) == 0 && !Double.isNaN(values[i][output])
                        : Double.isFinite(values[i][output]));
        double[] errors = Arrays.stream(used)
                .mapToDouble(i ->
                        values[i].length > setup.outputs() && !onlyFailures ? values[i][setup.outputs() + output] : 0)
                .toArray();
        if (!Arrays.stream(errors).allMatch(error -> error >= 0 && Double.isFinite(error))) {
            throw new IllegalArgumentException("each standard error must be a finite number from 0");
        }
        RunSample given = new RunSample(
                MathEx.slice(points, used),
                Arrays.stream(used)
                        .mapToDouble(i -> Double.isFinite(values[i][output])
                                ? values[i][output]
                                : goal.side().sign() * Double.POSITIVE_INFINITY)
                        .toArray(),
                errors,
                Arrays.stream(used).map(this::fidelity).toArray(),
                setup.fidelities() - 1,
                inputs.nominal());
        Optional<Limits.Limit> limit = setup.limits().map(any -> limit(output));
        return new Fits(
                inputs,
                given,
                limit.map(own -> new Goal(own.side(), List.of(own.value()), List.of(), false))
                        .orElse(goal),
                new Fits.Output(
                        limit.map(Limits.Limit::name).orElse(""), inputs.dimension() + output, setup.scattered()),
                limit.isPresent() ? seed.child(output) : seed,
                workers);
    }
}
