package dev.longshot.sampling.internal.splitting;

import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Weights;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** What a splitter favours, and the stages that make its score. */
public interface Weighting {
    /** Whether the score knows where a state is heading. A clone must then not be spared its perturbation. */
    boolean predicts();

    /** Whether the tail is also estimated from where the pilot can check it. Stages that users have stored have no such levels. */
    default boolean anchored() {
        return false;
    }

    /** Plans what decides the splitter's shape. The clones' noise is planned next, and only then the weights. */
    Outline outline(Estimation job, Pilot pilot, Shape.Given given);

    /**
     * Weights that are yet to be planned.
     *
     * @param perParticle what a replicate on one rung costs for each initial particle
     * @param rungs how many there will be
     * @param stages adds those that make the weights, for a splitter that has all else
     */
    record Outline(
            Supplier<Shape> shape, Cost perParticle, Cost rungs, Function<Supplier<Draft>, Supplier<Rungs>> stages) {
        /** For a score that costs no steps, in the plain shape. */
        static Outline plain(
                Estimation job,
                Pilot pilot,
                Shape.Given given,
                Cost rungs,
                Function<Supplier<Draft>, Supplier<Rungs>> stages) {
            Cost perParticle = given.perParticle(job.simulator());
            return new Outline(given.plan(job, pilot), perParticle, rungs, stages);
        }
    }

    /** A splitter without its weights, and what decides it. */
    record Draft(Splitting<double[]> splitting, Cloner<double[]> cloner, Shape shape, String hash) {}

    /** The rungs, gentlest first, which have had their pilot; and what decides them. */
    record Rungs(List<? extends Weights<? super double[]>> weights, List<Object> inputs) {
        /** One rung. */
        public static Rungs of(Score<? super double[]> score, String hash) {
            return new Rungs(List.of(ready(score)), List.of(hash));
        }

        static <S> Weights<S> ready(Score<S> score) {
            return (side, pilot) -> score;
        }
    }
}
