package dev.longshot.sampling.internal.draws;

import dev.longshot.sampling.internal.choice.Candidate;
import dev.longshot.sampling.internal.choice.Trial;
import dev.longshot.sampling.internal.choice.Trials;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import dev.longshot.sampling.internal.problem.Proposal;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.UniformRandomProvider;

/** Importance sampling with every draw widened alike, or scaled-sigma sampling. It prefers no route, and is efficient where the draws are very few. */
public final class WidenedDraws extends Candidate {
    public static final String TYPE = "widened-draws";

    /** Beyond this many draws, widening them all no longer reaches an event. */
    private static final int MOST_DRAWS = 40;

    /** What it aims at if it is named, and nothing has reached the event. */
    private static final double UNKNOWN = 1e-6;

    /** Its one statistic is the draws' squared length. */
    private record Law(int count, double width) implements Proposal {
        @Override
        public double[] shape(double[] draws, UniformRandomProvider random) {
            Arrays.setAll(draws, i -> width * draws[i]);
            return statistics(draws);
        }

        @Override
        public double[] statistics(double[] draws) {
            return new double[] {Vectors.dot(draws, draws)};
        }

        @Override
        public double logWeight(double[] statistics) {
            return count * StrictMath.log(width) - statistics[0] * (1 - 1 / (width * width)) / 2;
        }
    }

    public WidenedDraws() {
        super(TYPE, Particles.WEIGHTED, ProblemKind.values());
    }

    @Override
    public Optional<String> lack(PosedProblem problem) {
        return SubsetCandidate.lackOfDraws(problem)
                .or(() -> problem.performance()
                        .filter(system -> system.dimension() > MOST_DRAWS)
                        .map(system -> "this needs at most " + MOST_DRAWS + " random draws in a run, and there are "
                                + Numbers.count(system.dimension())));
    }

    @Override
    public boolean needsPilot(PosedProblem problem) {
        return false;
    }

    /** A mixture has widened parts of its own, so this is tried only where that reached nothing, or has no sound method beside it. */
    @Override
    public void planTrials(Trials trials) {
        trials.runOrEnter(TYPE, "widened-trial", trials.policy().trial(), () -> {
            double found = trials.of(SubsetSimulation.TYPE).map(Trial::rarest).orElse(0.0);
            if (trials.names(TYPE)) {
                double seen = Arrays.stream(trials.problem().shares()).min().orElseThrow();
                return Optional.of(towards(trials.problem(), found > 0 ? found : seen > 0 ? seen : UNKNOWN));
            }
            double mixed = trials.of(MixtureCandidate.TYPE).map(Trial::rarest).orElse(0.0);
            boolean alone = (trials.problem().request().method().isEmpty() || trials.names(MixtureCandidate.TYPE))
                    && !trials.twoReliable()
                    && !trials.policy().released();
            double aim = mixed == 0 ? found : alone ? mixed : 0;
            return aim > 0 ? Optional.of(towards(trials.problem(), aim)) : Optional.empty();
        });
    }

    /** With the width at which runs lie as far out as those of an event with this probability. */
    private static Sampler towards(PosedProblem problem, double probability) {
        int count = problem.performance().orElseThrow().dimension();
        double width = Math.sqrt(1 - 2 * StrictMath.log(probability) / count);
        // Every stage along the path has the identity already.
        return problem.importanceSampler(
                TYPE,
                problem.kind() == ProblemKind.PATH ? List.of(TYPE, width) : List.of(problem.identity(), width),
                new Law(count, width));
    }
}
