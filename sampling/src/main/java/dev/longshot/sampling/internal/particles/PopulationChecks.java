package dev.longshot.sampling.internal.particles;

import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Estimate.DoubtCode;
import dev.longshot.sampling.internal.along.FamilyErrors;
import dev.longshot.sampling.internal.along.PathRules;
import dev.longshot.sampling.internal.choice.Verdict;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/** The checks of a population that cost no runs. The count of its families is in {@link FamilyErrors}, and the pilot's in {@link Verdict}. */
record PopulationChecks(Tuning tuning, ParticleSystem.Found found) {
    /** Where the truth is known, clones of the chosen size moved the logarithm of an estimate by up to about this much. */
    private static final double CLONE_ERROR = 0.15;

    /** A passage's clones are moved at the very states that make it. For a window on Lorenz 96, they may lower it by a quarter. */
    private static final double PASSAGE_ERROR = 0.3;

    /** Clones that blew up may have taken this share of the population before that matters. */
    private static final double MOST_LOST = 0.05;

    /** @param level the index of one of the rules' levels */
    Estimate judged(PathRules rules, Estimate estimate, int level) {
        if (found.clones() == 0 || estimate.probability() == 0) {
            return estimate;
        }
        if (tuning.kicks().size() == 0) {
            double unseen = found.leaps().unseenError(estimate.probability());
            return unseen > 0 ? estimate.widened(unseen) : estimate;
        }
        boolean atHorizon = rules.mean() || rules.from >= rules.end;
        double error = (atHorizon || tuning.advance() > 0) ? CLONE_ERROR : PASSAGE_ERROR;
        Estimate judged =
                tuning.rehearsed().judged(estimate.widened(StrictMath.hypot(error, Math.min(1, found.lost()))));
        // On its way off the attractor, a clone may pass any level.
        if (found.lost() > (atHorizon ? MOST_LOST : 0)) {
            judged = judged.doubted(
                    DoubtCode.BLOW_UPS,
                    "some clones left the attractor, even as they were made smaller; give estimator.cloning a smaller size");
        }
        List<Estimate> halves = IntStream.range(0, 2)
                .mapToObj(half -> FamilyErrors.of(
                        estimate.threshold(),
                        Vectors.tabulate(
                                ParticleSystem.GROUPS / 2,
                                group -> found.groups().get(2 * group + half).probabilities()[rules.rank(level)])))
                .toList();
        return tuning.contrasted()
                        && halves.stream().allMatch(Estimate::reliable)
                        && !Verdict.agree(halves.get(0), halves.get(1))
                ? judged.doubted(
                        DoubtCode.CLONE_BIAS,
                        "the half of the population with clones of twice the size gave "
                                + Numbers.brief(halves.get(0).probability()
                                        / halves.get(1).probability())
                                + " times as much as the other; give estimator.cloning a smaller size")
                : judged;
    }
}
