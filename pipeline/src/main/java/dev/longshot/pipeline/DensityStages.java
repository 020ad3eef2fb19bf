package dev.longshot.pipeline;

import dev.longshot.dynamics.AdditiveNoise;
import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.HybridMonteCarlo;
import dev.longshot.sampling.Instanton;
import dev.longshot.sampling.InstantonSampling;
import dev.longshot.sampling.Instantons;
import dev.longshot.sampling.Reweighted;
import dev.longshot.sampling.Window;
import dev.longshot.sampling.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The stages of a run by instantons or Hybrid Monte Carlo. */
final class DensityStages {
    static final String DIRECT = "direct";
    static final String HYBRID = "hmc";

    /** Bins share an instanton while they are within this many standard deviations of each other. */
    private static final double SHARED_DEPTH = 0.5;

    /** Values on the way to each threshold, which give a ladder of chains its rungs. */
    private static final int WAYPOINTS = 12;

    /** A comparison contradicts the answer beyond this many standard errors. With a hundred bins, 1 run in 150 is falsely alarmed. */
    private static final double CONTRADICTION = 4;

    private final Config config;
    private final DensityConfig plan;
    private final StageStore store;
    private final AdditiveNoise system;
    private final Bins bins;
    private final List<Double> values;
    private final List<Window> windows;

    DensityStages(Config config, DensityConfig plan, StageStore store) {
        this.config = config;
        this.plan = plan;
        this.store = store;
        system = (AdditiveNoise) config.system().simulator();
        bins = Bins.of(config, plan, store);
        windows = Stream.concat(
                        bins.windows().stream(),
                        config.event().stream()
                                .flatMap(event -> event.thresholds().stream()
                                        .map(threshold -> Window.tail(event.side(), threshold))))
                .toList();
        values = windows.stream().map(Window::label).toList();
        Memory.require(plan.key(), 2.0 * values.size() * system.noiseLength());
    }

    Densities run() {
        List<Instanton> instantons = instantons("instantons", system, values);
        List<Densities.Refined> refinements = refinements(instantons);
        List<Densities.Method> comparisons = new ArrayList<>();
        if (plan.direct() > 0) {
            int replicates = (int) Math.ceil(plan.direct() / 1e6);
            comparisons.add(new Densities.Method(
                    DIRECT,
                    store.result(stage(
                                    DIRECT,
                                    List.of(plan.direct()),
                                    plan.direct(),
                                    workers -> new InstantonSampling(
                                                    system, (int) (plan.direct() / replicates), replicates, workers)
                                            .around(Instanton.none(system), windows, config.seed(DIRECT))))
                            .value()));
        }
        if (plan.hmc() > 0) {
            List<Instanton> ladder = ladder(instantons);
            comparisons.add(new Densities.Method(
                    HYBRID, hybrid(HYBRID, ladder, plan.hmc() / HybridMonteCarlo.RUNS_PER_SAMPLE / ladder.size())));
        }
        Reweighted answer;
        if (plan.hybrid()) {
            List<Instanton> ladder = ladder(instantons);
            answer = hybrid(
                    EstimateStages.ESTIMATE,
                    ladder,
                    (double) plan.size().particles() * replicates(ladder.size() * HybridMonteCarlo.RUNS_PER_SAMPLE));
        } else {
            answer = aroundInstantons(instantons);
        }
        List<Estimate> checked = IntStream.range(0, windows.size())
                .mapToObj(i -> against(answer.estimates().get(i), comparisons, i))
                .toList();
        Densities.Method first = new Densities.Method(
                plan.hybrid() ? HYBRID : "instanton",
                new Reweighted(checked, answer.replicates(), answer.blowUps(), answer.steps()));
        return new Densities(
                bins,
                instantons,
                Stream.concat(Stream.of(first), comparisons.stream()).toList(),
                refinements);
    }

    private List<Instanton> instantons(String name, AdditiveNoise of, List<Double> at) {
        return store.result(new Stage<>(
                        name, List.of(config.system().fingerprint(), at), DensityCodecs.INSTANTONS, job -> {
                            Instantons solver = new Instantons(
                                    of, job.start(at.stream().distinct().count()));
                            return new Stage.Done<>(solver.solve(at), solver.steps());
                        }))
                .value();
    }

    /** The schemes are of first order, so the action's whole error is twice its change on halving the step. */
    private List<Densities.Refined> refinements(List<Instanton> instantons) {
        List<Instanton> checked = IntStream.range(0, values.size())
                .filter(i -> i == 0 || i >= bins.centres().size() - 1)
                .mapToObj(instantons::get)
                .collect(Collectors.toMap(Instanton::value, one -> one, (one, same) -> one, TreeMap::new))
                .values()
                .stream()
                .toList();
        return system.refined()
                .filter(finer -> plan.refine())
                .map(finer -> {
                    List<Instanton> fine = instantons(
                            "refinement",
                            finer,
                            checked.stream().map(Instanton::value).toList());
                    return IntStream.range(0, fine.size())
                            .mapToObj(i -> {
                                Instanton own = checked.get(i);
                                boolean known = own.converged() && fine.get(i).converged();
                                return new Densities.Refined(
                                        own.value(),
                                        own.action(),
                                        known ? fine.get(i).action() : null,
                                        known
                                                ? Math.exp(2
                                                        * (own.action()
                                                                - fine.get(i).action()))
                                                : null);
                            })
                            .toList();
                })
                .orElse(List.of());
    }

    /** A threshold may lie far outside the density's range, with no instanton on the way there. */
    private List<Instanton> ladder(List<Instanton> instantons) {
        double rest = Instanton.none(system).value();
        List<Double> between = Stream.of(Collections.min(values), Collections.max(values))
                .flatMap(end -> IntStream.range(1, WAYPOINTS).mapToObj(i -> rest + (end - rest) * i / WAYPOINTS))
                .filter(value -> value < bins.centres().get(0)
                        || value > bins.centres().get(bins.centres().size() - 1))
                .toList();
        return HybridMonteCarlo.ladder(
                system,
                between.isEmpty()
                        ? instantons
                        : Stream.concat(instantons.stream(), instantons("waypoints", system, between).stream())
                                .toList());
    }

    private Reweighted hybrid(String name, List<Instanton> ladder, double wanted) {
        int samples = (int) Math.min(100_000_000, wanted);
        plan.size().key().blame("raise the budget", () -> new HybridMonteCarlo(system, samples, Workers.of(1)));
        return store.result(stage(
                        name,
                        List.of(HYBRID, samples),
                        Math.round(samples * HybridMonteCarlo.RUNS_PER_SAMPLE * ladder.size()),
                        workers -> new HybridMonteCarlo(system, samples, workers)
                                .estimate(ladder, windows, config.seed(HYBRID))))
                .value();
    }

    private Reweighted aroundInstantons(List<Instanton> instantons) {
        int count = bins.centres().size();
        List<Integer> starts = new ArrayList<>();
        for (int i = 0; i < values.size(); i++) {
            Instanton first = instantons.get(starts.isEmpty() ? 0 : starts.get(starts.size() - 1));
            if (i == 0
                    || i >= count
                    || first.converged() != instantons.get(i).converged()
                    || Math.abs(instantons.get(i).depth() - first.depth()) > SHARED_DEPTH) {
                starts.add(i);
            }
        }
        int groups = starts.size();
        starts.add(values.size());
        int particles = plan.size().particles();
        return store.replicated(
                replicates(groups),
                replicates -> stage(
                                EstimateStages.ESTIMATE,
                                List.of("instanton", particles, replicates),
                                (long) groups * particles * replicates,
                                workers -> {
                                    InstantonSampling sampling =
                                            new InstantonSampling(system, particles, replicates, workers);
                                    List<Reweighted> parts = sampling.around(IntStream.range(0, groups)
                                            .mapToObj(group -> {
                                                int from = starts.get(group);
                                                int to = starts.get(group + 1);
                                                Seed seed = config.seed(EstimateStages.ESTIMATE)
                                                        .child(group);
                                                return from < count
                                                        ? new InstantonSampling.Aim(
                                                                instantons.get((from + to - 1) / 2),
                                                                windows.subList(from, to),
                                                                seed)
                                                        : sampling.tailAim(
                                                                instantons.get(from),
                                                                config.requiredEvent()
                                                                        .side(),
                                                                seed);
                                            })
                                            .toList());
                                    return new Reweighted(
                                            parts.stream()
                                                    .flatMap(part -> part.estimates().stream())
                                                    .toList(),
                                            IntStream.range(0, replicates)
                                                    .mapToObj(r -> parts.stream()
                                                            .flatMapToDouble(
                                                                    part -> Arrays.stream(part.replicates()[r]))
                                                            .toArray())
                                                    .toArray(double[][]::new),
                                            parts.stream()
                                                    .mapToLong(Reweighted::blowUps)
                                                    .sum(),
                                            parts.stream()
                                                    .mapToLong(Reweighted::steps)
                                                    .sum());
                                })
                        .growing(List.of(config.system().fingerprint(), config.seed(), windows, particles, starts)));
    }

    private int replicates(double runsEach) {
        return plan.size().resolve((double) store.steps() / system.steps(), runsEach, config.resolved());
    }

    private Stage<Reweighted> stage(String name, List<Object> settings, long runs, Function<Workers, Reweighted> work) {
        return new Stage<>(
                name,
                List.of(config.system().fingerprint(), config.seed(), windows, settings),
                DensityCodecs.REWEIGHTED,
                job -> {
                    Reweighted found = work.apply(job.start(runs * system.steps()));
                    return new Stage.Done<>(found, found.steps());
                });
    }

    private static Estimate against(Estimate estimate, List<Densities.Method> comparisons, int index) {
        for (Densities.Method method : comparisons) {
            Estimate other = method.found().estimates().get(index);
            if (other.reliable()
                    && Math.abs(other.probability() - estimate.probability())
                            > CONTRADICTION * Math.hypot(other.standardError(), estimate.standardError())) {
                return estimate.doubted("the method '" + method.name() + "' gave "
                        + Numbers.brief(other.probability() / estimate.probability())
                        + " times as much; there may be another way to this value, which the instanton misses");
            }
        }
        return estimate;
    }
}
