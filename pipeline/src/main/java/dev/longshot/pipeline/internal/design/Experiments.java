package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Limits;
import dev.longshot.models.design.Observations;
import dev.longshot.models.design.Runs;
import dev.longshot.models.design.Surrogate;
import dev.longshot.pipeline.internal.config.FidelityConfig;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.sampling.Workers;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;

/**
 * The runs of a design, whether Longshot made them or read them.
 *
 * @param config with what their table adds to it
 * @param warnings what the user should know about them
 */
public record Experiments(DesignConfig config, Observations observations, List<String> warnings) {
    private static final Workers ALONE = Workers.of(1);

    /** Those that Longshot made. */
    static Experiments made(DesignConfig config, Observations runs) {
        Experiments finished = new Experiments(config, runs.allFinished(), List.of());
        List<double[]> failed = finished.failed();
        if (failed.isEmpty()) {
            return finished;
        }
        String where = "the first at " + Arrays.toString(failed.get(0));
        return new Experiments(
                config,
                finished.observations,
                List.of(account(failed.size(), runs.size(), where, config.failuresCount())));
    }

    /** The runs behind a saved surrogate, which must be of these inputs. */
    public static Experiments stored(DesignConfig config, InputFile file) {
        Surrogate surrogate = file.read(Surrogate::load);
        if (!surrogate.inputs().equals(config.inputs().names())) {
            throw file.key()
                    .error(file.path() + " is a surrogate of the "
                            + surrogate.inputs().size() + " inputs " + surrogate.inputs()
                            + ", but this black box has the " + config.inputs().dimension() + " inputs "
                            + config.inputs().names()
                            + "; remove this key to run a design for it");
        }
        DesignConfig own = config.outputs().several() && surrogate.outputs().isEmpty() ? joined(config) : config;
        Observations runs = surrogate.observations();
        boolean fidelities = runs.points()[0].length > config.inputs().dimension();
        if (!List.copyOf(surrogate.outputs().keySet())
                        .equals(own.outputs().separate().map(Limits::names).orElse(List.of()))
                || !surrogate
                        .categories()
                        .equals(config.variables().listed().columns().categories())
                || fidelities
                        != config.variables()
                                .fidelity()
                                .filter(FidelityConfig::listed)
                                .isPresent()) {
            throw file.key()
                    .error(
                            file.path()
                                    + " is a surrogate with other outputs, categories or fidelities than this black box has; remove this key to run a design for it");
        }
        return new Experiments(own, runs, List.of());
    }

    /** Reads a user's table, and refuses a run outside its bounds. */
    public static Experiments read(DesignConfig config, Path file) {
        return new DesignTable(config, file).read();
    }

    /** No runs. */
    public static Experiments none(DesignConfig config) {
        return new Experiments(config, Observations.of(Runs.none()), List.of());
    }

    /** A configuration for runs of which only the excess is known. */
    static DesignConfig joined(DesignConfig config) {
        Outputs outputs = config.outputs();
        return config.with(
                config.variables(),
                new Outputs(
                        outputs.name(),
                        outputs.limits(),
                        Collections.nCopies(outputs.errors().size(), Optional.empty()),
                        true));
    }

    /** Each with the number that the event is about: infinite where it failed, and NaN where it is pending. */
    public Runs runs() {
        return config.design(ALONE).runs(observations);
    }

    /** Why no surrogate can be fitted to them, if none can. */
    public Optional<String> lack() {
        return config.design(ALONE)
                .lack(observations)
                .map(lack -> config.onlyFailures() && failed().isEmpty() && completed() > 2
                        ? "no run has failed, so nothing shows where runs do; if a number says that one did, give it in event.thresholds"
                        : lack);
    }

    /** The first few. */
    Experiments first(int count) {
        return new Experiments(config, observations.first(count), List.of());
    }

    /** The inputs of the runs that failed. */
    List<double[]> failed() {
        Runs runs = runs();
        return IntStream.range(0, runs.size())
                .filter(i -> Double.isInfinite(runs.outputs()[i]))
                .mapToObj(i -> Arrays.copyOf(runs.points()[i], config.inputs().dimension()))
                .toList();
    }

    int completed() {
        return runs().completed().size();
    }

    int pending() {
        return observations.size() - completed() - failed().size();
    }

    public String summary() {
        return completed() + " runs completed, " + pending() + " pending, " + failed().size() + " failed";
    }

    /** {@code samples.csv}, which reads back as the same runs. */
    String csv() {
        Outputs outputs = config.outputs();
        int count = outputs.names().size();
        int[] kept = outputs.joined()
                ? new int[0]
                : IntStream.range(0, 2 * count)
                        .filter(k ->
                                k < count || outputs.errors().get(k - count).isPresent())
                        .toArray();
        List<String> names = new ArrayList<>(outputs.joined() ? List.of() : outputs.columns());
        names.addAll(outputs.several() ? List.of(outputs.name()) : List.of());
        double[] excesses = runs().outputs();
        return config.variables()
                .columns()
                .and(names)
                .csv(IntStream.range(0, observations.size())
                        .mapToObj(i -> MathArrays.concatenate(
                                config.variables().whole(observations.points()[i]),
                                Arrays.stream(kept)
                                        .mapToDouble(k -> observations.values()[i][k])
                                        .toArray(),
                                outputs.several() ? new double[] {excesses[i]} : new double[0])));
    }

    static String account(int failed, int all, String where, boolean counted) {
        return failed + " of " + all + " runs failed, and "
                + (counted
                        ? "count as the event (" + where + ")"
                        : "are set aside (" + where
                                + "); the results assume that failing says nothing about the output");
    }
}
