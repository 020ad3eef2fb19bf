package dev.longshot.sampling.internal.choice;

import dev.longshot.dynamics.internal.jump.JumpProcess;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.problem.PosedProblem;
import dev.longshot.sampling.internal.problem.ProblemKind;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The next steps that would help one job.
 *
 * @param named whether its method was named, so that leaving that out would change something
 * @param lacksDraws whether its system could offer draws, and does not
 */
public record Advice(boolean named, boolean lacksDraws) {
    public static final Advice NAMED = new Advice(true, false);

    public static Advice of(PosedProblem problem) {
        boolean could = problem.kind() != ProblemKind.BLACK_BOX
                && !problem.endless()
                && !(problem.job().simulator() instanceof JumpProcess);
        return new Advice(
                problem.request().method().isPresent(),
                could && problem.performance().isEmpty());
    }

    /** For when another method disagrees. */
    String onDisagreement() {
        return named ? "leave estimator.type out to have a method chosen, or raise the budget" : "raise the budget";
    }

    /** For when no other method was sound. */
    String onNoWitness() {
        return "raise the budget" + (lacksDraws ? ", or let the system offer its draws" : "");
    }

    /** An estimate whose doubts about its own spread have this remedy, in place of one that is for a splitter's weights. */
    public static Estimate withNextStep(Estimate estimate, String step) {
        Set<String> spread = Stream.of(DoubtCode.NOT_REACHED, DoubtCode.FEW_ANCESTORS, DoubtCode.HEAVY_TAILS)
                .map(DoubtCode::code)
                .collect(Collectors.toSet());
        return estimate.withDoubts(new Doubts(Doubts.of(estimate.doubts()).stream()
                .map(doubt -> spread.contains(doubt.code()) ? doubt.withNextStep(step) : doubt)
                .toList()));
    }
}
