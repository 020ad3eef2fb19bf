package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Guide;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Weights from a system's own guide. A score is used as it is. A forecast μ becomes V = −ln(1 + exp(c·(target − μ))): a tilt by c,
 * which levels off at the target, since nothing is gained by favouring what is certain to arrive.
 *
 * @param strength c, for a forecast; empty if it is to be chosen
 * @param target likewise
 */
public record OwnWeights(Guide guide, Optional<Double> strength, Optional<Double> target, Setting key)
        implements Weighting {

    /** The steps, evenly spread, at which the guide's cost is read before the selections are known. */
    private static final int COST_READINGS = 1_000;

    /** Tails are heavier than the normal one that the tilt is worked out for. */
    private static final double GENTLENESS = 0.8;

    @Override
    public boolean predicts() {
        return true;
    }

    @Override
    public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
        if (guide.guideKind() == Guide.Kind.FORECAST && strength.isEmpty()) {
            pilot.need();
        }
        return new Outline(
                given.plan(job, pilot),
                perParticle(job.simulator(), given),
                Cost.of(1),
                draft -> job.plan().then(() -> rungs(job, pilot)));
    }

    private Rungs rungs(Estimation job, Pilot pilot) {
        ArraySimulator simulator = job.simulator();
        if (guide.guideKind() != Guide.Kind.FORECAST) {
            return Rungs.of(score(simulator, value -> value), job.stages().hash("own score", costs(simulator)));
        }
        double c = strength.orElseGet(() -> {
            double centring = new Targets(job.event(), pilot.get()).strength(simulator.stochastic());
            String reason = "a little less than centres the population on the thresholds";
            return job.choices().choose("estimator.weights.c", Numbers.rounded(GENTLENESS * centring, 3), reason);
        });
        double level = target.orElseGet(() ->
                job.choices().choose("estimator.weights.target", Levels.rarest(job.event()), "the rarest threshold"));
        return Rungs.of(
                score(simulator, forecast -> levelled(c * (level - forecast))),
                job.stages().hash("own forecast", c, level, costs(simulator)));
    }

    private static double levelled(double shortfall) {
        return -Math.max(0, shortfall) - StrictMath.log1p(StrictMath.exp(-Math.abs(shortfall)));
    }

    private Score<double[]> score(ArraySimulator simulator, DoubleUnaryOperator favour) {
        return new GuideScore(simulator, guide, favour, key);
    }

    private Cost perParticle(ArraySimulator simulator, Shape.Given given) {
        if (given.selections().isPresent()) {
            return Cost.of(given.plain(given.selections().get()).perParticle(simulator, score(simulator, value -> 0)));
        }
        double oneSelection = Arrays.stream(costs(simulator)).max().orElseThrow()
                * given.growth().orElse(1.0)
                * given.tries().orElse(1)
                / simulator.steps();
        return given.perParticle(simulator)
                .plus(Cost.upTo(oneSelection, oneSelection * (simulator.steps() - 1), "the number of selections"));
    }

    /** A stage's stored steps depend on them, so they are among its inputs. */
    private double[] costs(ArraySimulator simulator) {
        Score<double[]> score = score(simulator, value -> 0);
        int stride = (simulator.steps() - 1) / COST_READINGS + 1;
        return IntStream.iterate(0, step -> step < simulator.steps(), step -> step + stride)
                .mapToDouble(step -> score.cost(step * simulator.timeStep()))
                .toArray();
    }
}
