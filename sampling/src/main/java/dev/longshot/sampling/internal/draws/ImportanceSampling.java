package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.plan.OpaqueStates;
import dev.longshot.sampling.internal.plan.Sketch;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.Proposal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Importance sampling of a run's draws. Every run has its exact weight, so a poor proposal costs variance and no bias. */
public class ImportanceSampling implements FixedCostSampler {
    private static final int SHOWN_ROUTES = 8;
    private static final int SHOWN_TIMES = 40;
    private static final int WANTED_REPLICATES = 100;
    private static final int MOST_PARTICLES = 100_000;

    /** Weights are skewed, so their error is known only from many. */
    private static final int FEWEST_CARRIERS = 100;

    private final String method;
    private final Object inputs;
    private final PerformanceFunction system;
    private final Proposal proposal;

    /** @param inputs what decides the proposal */
    public ImportanceSampling(String method, Object inputs, PerformanceFunction system, Proposal proposal) {
        this.method = method;
        this.inputs = inputs;
        this.system = system;
        this.proposal = proposal;
    }

    /**
     * An estimate, doubted if the runs that blew up stand for more than its error.
     *
     * @param cause of one of them, in brackets after a space; or nothing
     */
    public static Estimate allowForBlowUps(Estimate estimate, double blown, Supplier<String> cause, Draws draws) {
        return blown > estimate.standardError()
                ? estimate.doubted(
                        DoubtCode.BLOW_UPS,
                        "some runs blew up" + cause.get() + ", and the probability of " + Numbers.probability(blown)
                                + " that they stand for may belong here; " + draws.mend())
                : estimate;
    }

    /** An estimate of 0, where runs blew up. They may have done so because they were in the event. */
    static Estimate withOnlyBlowUps(Estimate estimate, double blown, String cause, Draws draws) {
        return estimate.doubted(
                DoubtCode.BLOW_UPS,
                "no run that gave a number reached it, but some failed or blew up" + cause + ", and the probability of "
                        + Numbers.probability(blown) + " that they stand for may belong here; " + draws.mend());
    }

    @Override
    public String method() {
        return method;
    }

    @Override
    public Object inputs() {
        return inputs;
    }

    @Override
    public Optional<Draws> replayed() {
        return Optional.of(system.draws());
    }

    @Override
    public Optional<Proposal> proposal() {
        return Optional.of(proposal);
    }

    @Override
    public int particles(double trajectories) {
        return (int) Math.max(10, Math.min(MOST_PARTICLES, trajectories / WANTED_REPLICATES));
    }

    @Override
    public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
        IntFunction<Tally> task = index -> replicate(
                system.levels(levels),
                particles,
                PathRecorder.replaying(
                        workers.ledger(), index, replicates, particles, system.draws(), seed.child(index)),
                seed.child(index),
                workers);
        List<Tally> tallies = workers.results(new Tasks<>(seed, replicates, 1, Tally.PACKING, task));
        return Tally.pooled(system, levels, tallies, particles, FEWEST_CARRIERS);
    }

    @Override
    public List<Sketch> sketches(ArraySimulator simulator) {
        if (!(proposal instanceof Mixture mixture)
                || simulator instanceof OpaqueStates
                || mixture.centres(1).isEmpty()) {
            return List.of();
        }
        List<double[]> centres = mixture.centres(SHOWN_ROUTES);
        int[] steps = IntStream.rangeClosed(0, SHOWN_TIMES)
                .map(t -> (int) ((long) t * system.steps() / SHOWN_TIMES))
                .distinct()
                .toArray();
        double[] times = Vectors.tabulate(steps.length, k -> steps[k] * simulator.timeStep());
        double[][] paths = Arrays.stream(system.draws().states(centres, steps))
                .map(path -> simulator.observeAll(List.of(path)))
                .toArray(double[][]::new);
        String caption = "The observable along " + centres.size() + " of the mixture's " + mixture.routes()
                + " centres: those with the largest shares.";
        return List.of(new Sketch("routes", "Routes to the event", caption, "time", "Q", times, paths));
    }

    private Tally replicate(
            double[] levels, int particles, Optional<PathRecorder> recorder, Seed seed, Workers workers) {
        ProposalSample sample = ProposalSample.joined(workers.map(
                ProposalSample.batches(system, particles),
                part -> ProposalSample.batch(system, proposal, part, particles, seed, workers)));
        double[] heights = sample.heights();
        recorder.ifPresent(paths -> {
            IntStream.range(0, particles)
                    .forEach(i -> paths.addDraws(
                            i,
                            StrictMath.exp(proposal.logWeight(sample.statistics()[i])) / particles,
                            heights[i],
                            new double[] {i}));
            paths.finishByReplay(
                    system.draws(), index -> ProposalSample.drawsOf(system, proposal, (int) index[0], particles, seed));
        });
        double lowest = Arrays.stream(levels).min().orElseThrow();

        double[] weights = Vectors.tabulate(
                particles,
                i -> heights[i] < lowest ? 0 : StrictMath.exp(proposal.logWeight(sample.statistics()[i])) / particles);
        Function<DoublePredicate, double[]> of = holds -> IntStream.range(0, particles)
                .filter(i -> holds.test(heights[i]))
                .mapToDouble(i -> weights[i])
                .toArray();
        List<double[]> beyond = Arrays.stream(levels)
                .mapToObj(level -> of.apply(height -> height >= level))
                .toList();
        return new Tally(
                Vectors.of(beyond, own -> Arrays.stream(own).sum()),
                Vectors.of(beyond, Moments::effectiveCount),
                new double[0],
                Arrays.stream(of.apply(Double::isNaN)).sum(),
                sample.wreck(),
                (long) particles * system.steps());
    }
}
