package dev.longshot.sampling.internal.reliability;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.draws.Mixture;
import dev.longshot.sampling.internal.draws.MixtureFit;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.problem.PerformanceFunction;
import java.util.List;
import java.util.Optional;

/** The same look at a limit state that true runs get, for one that costs next to nothing. It makes no estimate. */
public final class SurrogateFailureModes {
    private static final int CLIMB = 15_000;
    private static final int SEARCH = 15_000;
    private static final int ROUTES = 5_000;
    private static final int PARTICLES = 500;
    private static final int REPLICATES = 8;
    private static final int BATCH = 128;

    private SurrogateFailureModes() {}

    /** For each of a question's probabilities, thresholds about its level, from the most common to the rarest. */
    public static double[][] guesses(LimitState function, Question question, Seed seed, Workers workers) {
        if (question.probabilities().isEmpty()) {
            return new double[0][];
        }
        PerformanceFunction system = PerformanceFunction.of(function, question.side(), BATCH);
        Question inverse = new Question(question.side(), List.of(), question.probabilities());
        return SubsetPilot.of(system, inverse, 4 * CLIMB, seed, workers).value().guesses();
    }

    /** How a threshold is reached. */
    public static FailureModes of(LimitState function, Event.Side side, double threshold, Seed seed, Workers workers) {
        PerformanceFunction system = PerformanceFunction.of(function, side, BATCH);
        Question question = new Question(side, List.of(threshold), List.of());
        SubsetPilot climb = SubsetPilot.of(system, question, CLIMB, seed.child("levels"), workers)
                .value();
        Event event = new Event(side, question.thresholds());
        Optional<Mixture> routes = Optional.of(system)
                .filter(PerformanceFunction::searchable)
                .map(few -> MixtureFit.of(system, event, ROUTES, seed.child("routes"), workers)
                        .value());
        SubsetSimulation.Observer observer = SubsetRun.observer(function, (draws, level) -> 0);
        SubsetSimulation.Observed observed = new SubsetSimulation(system, climb.ladder(), "")
                .run(event, PARTICLES, REPLICATES, observer, seed.child("census"), workers);
        SubsetRun found = SubsetRun.of(event, observed).value();
        DesignPoint[][] points = DesignPointSearch.of(
                        system, question, climb, routes, SEARCH, seed.child("points"), workers)
                .value();
        return new FailureModes(List.of(points[0]), found.squares(0));
    }
}
