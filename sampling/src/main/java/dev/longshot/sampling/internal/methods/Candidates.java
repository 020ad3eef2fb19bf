package dev.longshot.sampling.internal.methods;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.along.AmsCandidate;
import dev.longshot.sampling.internal.along.PathEvent;
import dev.longshot.sampling.internal.along.PathOptions;
import dev.longshot.sampling.internal.along.PathProblem;
import dev.longshot.sampling.internal.along.PathSplittingCandidate;
import dev.longshot.sampling.internal.along.PathSubsetCandidate;
import dev.longshot.sampling.internal.along.RateCandidate;
import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.MethodSelector;
import dev.longshot.sampling.internal.choice.Outcome;
import dev.longshot.sampling.internal.density.DensityCandidate;
import dev.longshot.sampling.internal.density.DensityPlan;
import dev.longshot.sampling.internal.direct.MonteCarloCandidate;
import dev.longshot.sampling.internal.direct.TimeAverageCandidate;
import dev.longshot.sampling.internal.draws.CauseCandidate;
import dev.longshot.sampling.internal.draws.MixtureCandidate;
import dev.longshot.sampling.internal.draws.SubsetCandidate;
import dev.longshot.sampling.internal.draws.WidenedDraws;
import dev.longshot.sampling.internal.horizon.HorizonProblem;
import dev.longshot.sampling.internal.horizon.SplittingCandidate;
import dev.longshot.sampling.internal.horizon.WeightedEnsembleCandidate;
import dev.longshot.sampling.internal.particles.PopulationCandidate;
import dev.longshot.sampling.internal.particles.PopulationPlan;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.reliability.BlackBoxSubsetCandidate;
import java.util.List;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Every method. A new one is one more line in {@link #ALL}; or, if it needs a higher module, in that module's list of services. */
public final class Candidates {
    /** In the order of their trials, since a method is tried only where those before it leave room for doubt. */
    private static final List<Candidate> ALL = Stream.concat(
                    Stream.of(
                            new RateCandidate(),
                            new MixtureCandidate(),
                            new CauseCandidate(),
                            new AmsCandidate(),
                            new PathSplittingCandidate(),
                            new SubsetCandidate(ProblemKind.HORIZON),
                            new PathSubsetCandidate(),
                            new BlackBoxSubsetCandidate(),
                            new WidenedDraws(),
                            new SplittingCandidate(),
                            new WeightedEnsembleCandidate(),
                            new TimeAverageCandidate(),
                            new DensityCandidate(DensityPlan.INSTANTON),
                            new DensityCandidate(DensityPlan.HYBRID),
                            new PopulationCandidate(),
                            new MonteCarloCandidate()),
                    ServiceLoader.load(Candidate.class, Candidate.class.getClassLoader()).stream()
                            .map(ServiceLoader.Provider::get))
            .toList();

    private Candidates() {}

    public static List<Candidate> all() {
        return ALL;
    }

    /** The values of {@code estimator.type}. */
    public static List<String> types() {
        return Stream.concat(Stream.of(Request.AUTO), ALL.stream().map(Candidate::type))
                .distinct()
                .toList();
    }

    /** The fewest particles that a replicate of a named method can have. */
    public static int fewestParticles(String type) {
        return of(type).mapToInt(method -> method.particles().fewest()).max().orElse(1);
    }

    /** Adds the stages that answer a problem to its job's plan. */
    public static Supplier<Outcome> plan(PosedProblem problem) {
        return plan(problem, PathOptions.CHOSEN);
    }

    /** The same for a system, which one population may answer. */
    public static Supplier<Outcome> plan(PosedProblem problem, PathOptions options) {
        Supplier<Supplier<Outcome>> selector = () -> new MethodSelector(problem, ALL).plan();
        if (!problem.request().names(PopulationCandidate.TYPE) && !PopulationPlan.leads(problem, options)) {
            return selector.get();
        }
        Estimation job = problem.job();
        PathEvent event = problem instanceof PathProblem along ? along.pathEvent() : atHorizon(job);
        return new PopulationPlan(new PathProblem(job, problem.request(), event, options)).plan(selector);
    }

    /** A configuration can be checked without an event. */
    public static PathEvent atHorizon(Estimation job) {
        return PathEvent.atHorizon(job.asked().orElse(Event.above(0)), job.horizon());
    }

    /**
     * A system's problem in the form that its method needs. An event at the horizon is also a passage that counts only then.
     *
     * @param path present if the event depends on more than the observable at the horizon
     * @param key what is blamed if the method cannot serve
     */
    public static PosedProblem pose(
            Estimation job, Request request, Optional<PathEvent> path, PathOptions options, Setting key) {
        PosedProblem along = new PathProblem(job, request, path.orElseGet(() -> atHorizon(job)), options);
        return served(path.isPresent() ? List.of(along) : List.of(new HorizonProblem(job, request), along), key);
    }

    /**
     * The first of a problem's forms that its method is for.
     *
     * @param key what is blamed, with the reason and the methods that can serve, if that method cannot
     * @param more the types that the caller serves by itself
     */
    public static <P extends PosedProblem> P served(List<P> forms, Setting key, String... more) {
        Optional<String> named = forms.get(0).request().method();
        if (named.isEmpty()) {
            return forms.get(0);
        }
        lack(forms, named.get()).ifPresent(reason -> {
            List<String> others = types().stream()
                    .filter(type -> type.equals(Request.AUTO)
                            || List.of(more).contains(type)
                            || lack(forms, type).isEmpty())
                    .toList();
            throw key.error(reason + "; the methods that can serve are "
                    + String.join(", ", others.subList(0, others.size() - 1)) + " and "
                    + others.get(others.size() - 1));
        });
        return form(forms, named.get()).orElseThrow();
    }

    private static <P extends PosedProblem> Optional<String> lack(List<P> forms, String type) {
        return form(forms, type)
                .map(problem -> of(type, problem).orElseThrow().lack(problem))
                .orElseGet(() -> Optional.of(type + " is for "
                        + of(type).flatMap(method -> method.kinds().stream())
                                .sorted()
                                .map(ProblemKind::words)
                                .collect(Collectors.joining(" or "))
                        + ", and this is " + forms.get(0).kind().words()));
    }

    private static <P extends PosedProblem> Optional<P> form(List<P> forms, String type) {
        return forms.stream().filter(problem -> of(type, problem).isPresent()).findFirst();
    }

    private static Stream<Candidate> of(String type) {
        return ALL.stream().filter(method -> method.type().equals(type));
    }

    private static Optional<Candidate> of(String type, PosedProblem problem) {
        return of(type).filter(method -> method.kinds().contains(problem.kind()))
                .findFirst();
    }
}
