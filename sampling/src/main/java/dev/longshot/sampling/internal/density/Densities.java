package dev.longshot.sampling.internal.density;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.Reweighted;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Witness;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a run by instantons or Hybrid Monte Carlo found.
 *
 * @param instantons one for each bin, and then one for each threshold
 * @param methods the one that gives the answer, and then the comparisons
 * @param refinements at each threshold, and at the ends of the density
 * @param tailReplicates by replicate, then by threshold
 * @param witnesses what other methods found of the tails
 */
public record Densities(
        Bins bins,
        List<Instanton> instantons,
        List<Series> methods,
        List<Refined> refinements,
        double[][] tailReplicates,
        List<Witness> witnesses) {
    /** One method's probabilities: of the bins, and then of the tails. */
    public record Series(String name, Reweighted found) {}

    /**
     * An instanton's action beside that with half the time step.
     *
     * @param factor by how much the probability would change if the step went to 0; null if that is unknown
     */
    public record Refined(
            double value,
            double action,
            @Nullable Double halvedStepAction,
            @Nullable Double factor) {}

    public List<Estimate> density(Series method) {
        return method.found().estimates().subList(0, bins.centres().size());
    }

    public List<Estimate> tails(Series method) {
        List<Estimate> all = method.found().estimates();
        return all.subList(bins.centres().size(), all.size());
    }

    public Series answer() {
        return methods.get(0);
    }

    /** One number of each bin, over its width. */
    public double[] perWidth(Series method, ToDoubleFunction<Estimate> number) {
        return density(method).stream()
                .mapToDouble(bin -> number.applyAsDouble(bin) / bins.width())
                .toArray();
    }

    public double[] centres() {
        return bins.centres().stream().mapToDouble(centre -> centre).toArray();
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (Refined check : refinements) {
            double error = answer().found().estimates().stream()
                    .filter(estimate -> estimate.threshold() == check.value() && estimate.probability() > 0)
                    .mapToDouble(estimate -> estimate.standardError() / estimate.probability())
                    .min()
                    .orElse(0);
            if (check.factor() == null) {
                warnings.add("at " + check.value()
                        + ", the time step could not be checked, as an instanton did not converge");
            } else if (Math.abs(Math.log(check.factor())) > Math.max(2 * error, 0.05)) {
                warnings.add("at " + check.value()
                        + ", the time step limits the answer, and not the sampling: as it goes to 0, the probability changes by a factor of about "
                        + Numbers.brief(check.factor())
                        + ". The intervals hold for these steps alone; take more of them");
            }
        }
        List<Double> failed = instantons.stream()
                .filter(instanton -> !instanton.converged())
                .map(Instanton::value)
                .distinct()
                .toList();
        if (!failed.isEmpty()) {
            warnings.add(
                    "the instanton did not converge at " + some(failed) + "; results there are marked as not reliable");
        }
        List<Estimate> doubted =
                density(answer()).stream().filter(bin -> !bin.reliable()).toList();
        if (!doubted.isEmpty()) {
            warnings.add("the density is not reliable at "
                    + some(doubted.stream().map(Estimate::threshold).toList()) + ". At the first, "
                    + doubted.get(0).doubts().get(0));
        }
        methods.stream()
                .filter(method -> method.found().blowUps() > 0)
                .forEach(method ->
                        warnings.add(Numbers.count(method.found().blowUps()) + " runs of the method '" + method.name()
                                + "' blew up; they are counted, and lie in no bin or tail. Take more time steps"));
        return warnings;
    }

    private static String some(List<Double> values) {
        return values.stream().limit(8).map(Numbers::exact).collect(Collectors.joining(", "))
                + (values.size() > 8 ? " and " + (values.size() - 8) + " more values" : "");
    }
}
