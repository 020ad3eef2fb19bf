package dev.longshot.sampling.internal.draws;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Moments;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.Stages;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Importance sampling from a mixture about an event's causes: the single draws and small sets of draws that make it by themselves. Such a
 * cause may give no warning, and every method that climbs then misses it. So the search always runs, and the mixture is fitted only if it
 * shows something that the mixture about the gradients' routes lacks.
 */
public final class CauseCandidate extends Candidate {
    public static final String TYPE = "causes";

    private static final int MOST_THRESHOLDS = 3;
    private static final int MOST_ROUTES = 200;

    /** A cause is new if the earlier mixture gives its run this many times the probability as a weight. */
    private static final double OUTWEIGHING = 300;

    /** New causes matter from this share of the probability. It is small, since their bounds are for one usual run. */
    private static final double NOTABLE = 1e-3;

    /** Where plain runs would meet a cause this often within the budget, it is hidden from no method. */
    private static final double COMMON = 300;

    /** A shell that is not round is likelier than its nearest ray shows, by up to about this factor in the logarithm. */
    private static final double SHELL_MARGIN = 3;

    /** What the search found for each of some thresholds, which the indices name. It is stored by its components' names. */
    record Searched(int[] levels, List<CauseSearch.Found> found) {}

    public CauseCandidate() {
        super(TYPE, Particles.WEIGHTED, ProblemKind.values());
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return SubsetCandidate.lackOfDraws(problem);
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return false;
    }

    /** The check of a method that climbs, given for each threshold the probability of the causes that give no warning. */
    public static BiasCheck unseen(double... probabilities) {
        return new BlindSpot.Measured(
                probabilities,
                BiasCheck.Basis.NEEDS_SECOND_METHOD,
                "a search",
                "in causes that give no warning, which this method cannot see",
                TYPE);
    }

    @Override
    public void planTrials(Trials trials) {
        PosedProblem problem = trials.problem();
        if (!trials.names(TYPE) && !problem.replaysCheaply()) {
            return;
        }
        PerformanceFunction system = problem.performance().orElseThrow();
        ToIntFunction<Double> runs =
                trajectories -> (int) (trajectories * trials.job().steps() / system.steps());
        // Most deterministic systems are chaotic.
        trials.seldom(problem.kind() != ProblemKind.BLACK_BOX && trials.job().deterministicArrays());
        double searching = trials.policy().causes(system.dimension());
        Supplier<Optional<Stages.Stored<Searched>>> searched = trials.tune(
                "causes",
                Cost.of(searching),
                "single draws and small sets, put far out",
                () -> trials.names(TYPE) || (problem.worthTrials() && !problem.chaotic()),
                stage -> stage.result(
                        Searched.class,
                        List.of(
                                SubsetCandidate.tuningInputs(problem, runs.applyAsInt(searching)),
                                earlier(trials)
                                        .map(trial -> trial.sampler().inputs())
                                        .orElse("")),
                        (seed, workers) -> search(trials, system, runs.applyAsInt(searching), seed, workers)));
        trials.seldom(true);
        double fitting = trials.policy().causeFit();
        Supplier<Optional<Stages.Stored<CauseMixture.Parts>>> fitted = trials.tune(
                "cause-mixture",
                Cost.of(fitting),
                "the cross-entropy method, if causes were found",
                () -> searched.get()
                        .filter(found -> trials.names(TYPE) || news(trials, found.value()))
                        .isPresent(),
                stage -> stage.result(
                        CauseMixture.Parts.class,
                        List.of(searched.get().orElseThrow().hash(), fitting),
                        (seed, workers) -> new CauseFit(system, problem.event(), seed, workers)
                                .of(
                                        searched.get().orElseThrow().value().found,
                                        routes(trials),
                                        problem.examples(),
                                        runs.applyAsInt(fitting))));
        Supplier<Optional<Trial>> trial = trials.runOrEnter(
                TYPE,
                "causes-trial",
                trials.policy().mixtureTrial(),
                () -> fitted.get()
                        .map(found -> problem.importanceSampler(TYPE, found.hash(), new CauseMixture(found.value()))));
        trials.seldom(false);
        trials.job().plan().then(() -> conclude(trials, searched.get(), fitted.get(), trial.get()));
    }

    /** Its mixture takes the earlier one's place, and an exhaustive search vouches for whichever holds what it found. */
    private static Optional<Trial> conclude(
            Trials trials,
            Optional<Stages.Stored<Searched>> searched,
            Optional<Stages.Stored<CauseMixture.Parts>> fitted,
            Optional<Trial> trial) {
        PosedProblem problem = trials.problem();
        boolean complete = searched.filter(found -> found.value().found.stream().allMatch(CauseSearch.Found::complete))
                .isPresent();
        trials.causesSought(complete);
        boolean toBeChecked =
                Stream.concat(trial.stream(), earlier(trials).stream()).anyMatch(Trial::reliable);
        trials.holdBack(
                toBeChecked && problem.kind() == ProblemKind.PATH
                        ? trials.policy().levels() + trials.policy().subsetTrial()
                        : 0);
        // Without room for a fit, the bounds alone say what is hidden.
        searched.ifPresent(found -> hide(
                trials,
                trials.names(TYPE) || news(trials, found.value()) ? TYPE : MixtureCandidate.TYPE,
                fitted.map(parts -> parts.value().unwarned()).orElseGet(() -> roughly(problem, found.value()))));
        boolean exhaustive = searched.filter(
                        found -> found.value().found.stream().allMatch(CauseSearch.Found::exhaustive))
                .isPresent();
        if (exhaustive && !news(trials, searched.orElseThrow().value())) {
            earlier(trials).ifPresent(mixture -> trials.attach(mixture, () -> BiasCheck.Basis.VOUCHED));
        }
        return trial.map(own -> {
            earlier(trials)
                    .filter(mixture -> own.reliable() || !mixture.reliable())
                    .ifPresent(trials::withdraw);

            return exhaustive ? trials.attach(own, () -> BiasCheck.Basis.VOUCHED) : own;
        });
    }

    /** Tells the other methods what only one can see. */
    private static void hide(Trials trials, String seeing, double[] unwarned) {
        double[] hidden = Vectors.map(
                unwarned, probability -> probability * (double) trials.policy().budget() < COMMON ? probability : 0);
        if (Moments.max(hidden) > 0) {
            trials.hideFromOthers(seeing, unseen(hidden));
        }
    }

    private static double[] roughly(PosedProblem problem, Searched searched) {
        double[] unwarned = new double[problem.event().thresholds().size()];
        IntStream.range(0, searched.levels.length)
                .forEach(g ->
                        unwarned[searched.levels[g]] = searched.found.get(g).unwarned());
        return unwarned;
    }

    private static Stage.Done<Searched> search(
            Trials trials, PerformanceFunction system, int allowance, Seed seed, Workers workers) {
        double[] heights = system.levels(trials.problem().event());
        List<Integer> order = IntStream.range(0, heights.length)
                .boxed()
                .sorted(Comparator.comparingDouble(level -> -heights[level]))
                .toList();
        // A cause may reach only the mildest threshold, so that is searched beside the rarest at any budget.
        int count = Math.min(
                heights.length, Math.max(2, Math.min(MOST_THRESHOLDS, allowance / (5 * system.dimension() + 100))));
        int[] levels = IntStream.range(0, count)
                .map(g -> order.get(g * (heights.length - 1) / Math.max(1, count - 1)))
                .toArray();
        List<double[]> centres =
                routes(trials).map(mixture -> mixture.centres(MOST_ROUTES)).orElse(List.of());
        List<CauseSearch.Found> found = new ArrayList<>();
        int runs = 0;
        for (int level : levels) {
            double known =
                    earlier(trials).map(trial -> trial.at(level).probability()).orElse(0.0);
            int share = (allowance - runs) / (count - found.size());
            found.add(new CauseSearch(system, heights[level], centres, known, share, seed.child(level), workers).all());
            runs += found.get(found.size() - 1).runs();
        }
        return new Stage.Done<>(new Searched(levels, found), (long) runs * system.steps());
    }

    /** Whether the search shows anything that the earlier mixture does not draw, or draws badly. */
    private static boolean news(Trials trials, Searched searched) {
        Optional<Trial> earlier = earlier(trials);
        return IntStream.range(0, searched.levels.length).anyMatch(g -> {
            CauseSearch.Found found = searched.found.get(g);
            double known = earlier.map(trial -> trial.at(searched.levels[g]).probability())
                    .orElse(0.0);
            if (earlier.filter(Trial::reliable).isEmpty()) {
                return surrounds(
                                found.width(),
                                trials.problem().performance().orElseThrow().dimension(),
                                known)
                        || found.unwarned() > NOTABLE * known
                        || Moments.sum(found.causes(), Cause::probability) > known / 10;
            }
            Mixture mixture = routes(trials).orElseThrow();
            double[] none =
                    new double[trials.problem().performance().orElseThrow().dimension()];
            Predicate<Cause> outside = cause ->
                    mixture.logWeight(mixture.statistics(cause.in(none))) > StrictMath.log(OUTWEIGHING * known);
            return Moments.sum(found.causes(), cause -> outside.test(cause) ? cause.probability() : 0)
                    > NOTABLE * known;
        });
    }

    /**
     * Whether the event is one that all draws make by being a little too large. Wider draws also reach a first passage on any ray, but there they are
     * far less likely than its routes, and a mixture about them has heavy-tailed weights.
     *
     * @param known the probability that has been found by other means, or 0
     */
    static boolean surrounds(double width, int draws, double known) {
        // The exponent of the chi-squared law's tail.
        return width > 1
                && draws / 2.0 * (width * width - 1 - 2 * StrictMath.log(width))
                        < -SHELL_MARGIN * StrictMath.log(known);
    }

    private static Optional<Trial> earlier(Trials trials) {
        return trials.of(MixtureCandidate.TYPE);
    }

    private static Optional<Mixture> routes(Trials trials) {
        return earlier(trials)
                .flatMap(trial -> trial.sampler().proposal())
                .map(proposal -> proposal instanceof Superposition pairs ? pairs.mixture : (Mixture) proposal);
    }
}
