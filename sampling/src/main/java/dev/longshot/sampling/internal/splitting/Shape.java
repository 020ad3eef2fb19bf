package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * When a splitter selects, and how it branches.
 *
 * @param window the times of the first and last selections, or none
 * @param sudden whether all the growth comes at the first selection
 */
public record Shape(int selections, List<Double> window, double growth, int tries, boolean sudden) {
    /** Clones should have begun to part, but not yet forgotten their parent, by the next selection. */
    public static final double LYAPUNOV_TIMES = 0.6;

    private static final double DETERMINISTIC_PER_INTEGRAL_TIME = 2;
    /** Where noise parts the copies at once, a selection costs almost nothing, and frequent ones keep weights even. */
    private static final double STOCHASTIC_PER_INTEGRAL_TIME = 15;

    private static final int MAX_SELECTIONS = 400;

    /** As the user gave it. Whatever is absent is plain, or chosen. */
    public record Given(
            Optional<Integer> selections,
            List<Double> window,
            Optional<Double> growth,
            Optional<Integer> tries,
            Setting key) {
        /** With these selections, and no growth or tries unless they were given. */
        public Shape plain(int count) {
            return new Shape(count, window, growth.orElse(1.0), tries.orElse(1), false);
        }

        /** The plain shape, whose selections follow from the system's time scales if they were left out. */
        public Supplier<Shape> plan(Estimation job, Pilot pilot) {
            if (selections.isEmpty()) {
                pilot.need();
                if (job.deterministicArrays()) {
                    pilot.needLyapunov();
                }
            }
            return job.plan().then(() -> plain(selections.orElseGet(() -> choose(job, pilot))));
        }

        /** What a replicate of the plain shape costs for each initial particle. */
        public Cost perParticle(ArraySimulator simulator) {
            return selections
                    .map(count -> Cost.of(plain(count).perParticle(simulator, Score.none())))
                    .orElseGet(() -> Cost.upTo(
                            plain(Math.min(1, simulator.steps() - 1)).perParticle(simulator, Score.none()),
                            growth.orElse(1.0),
                            "the number of selections"));
        }

        /** The time over which the selections are spread. */
        public double span(Estimation job) {
            return window.isEmpty() ? job.horizon() : window.get(1) - window.get(0);
        }

        private int choose(Estimation job, Pilot pilot) {
            ArraySimulator simulator = job.simulator();
            double integralTime = pilot.scales().integralTime();
            double perTime = (simulator.stochastic() ? STOCHASTIC_PER_INTEGRAL_TIME : DETERMINISTIC_PER_INTEGRAL_TIME)
                    / integralTime;
            String reason = Math.round(perTime * integralTime) + " per integral time of the observable, which is "
                    + Numbers.brief(integralTime);
            if (job.deterministicArrays() && pilot.lyapunov().exponent() / LYAPUNOV_TIMES > perTime) {
                perTime = pilot.lyapunov().exponent() / LYAPUNOV_TIMES;
                reason = "one every " + LYAPUNOV_TIMES + " Lyapunov times; the exponent is "
                        + Numbers.brief(pilot.lyapunov().exponent());
            }
            int count = Math.min(MAX_SELECTIONS, fitting(simulator, perTime * span(job), span(job)));
            return job.choices().choose("estimator.selections", count, reason);
        }
    }

    /** As many of the wanted selections as fit into a span of time. */
    public static int fitting(ArraySimulator simulator, double wanted, double span) {
        long room = Math.min(Math.round(span / simulator.timeStep()), simulator.steps() - 1);
        return (int) Math.min(Math.round(wanted), room);
    }

    public <S> Splitting<S> applyTo(Splitting<S> splitting) {
        Splitting<S> shaped = (sudden ? splitting.suddenGrowth(growth) : splitting.growth(growth))
                .selections(selections)
                .tries(tries);
        return window.isEmpty() ? shaped : shaped.window(window.get(0), window.get(1));
    }

    /** The trajectories that a replicate costs for each initial particle, under a score. */
    public double perParticle(ArraySimulator simulator, Score<? super double[]> score) {
        int many = 1_000_000;
        return applyTo(Splitting.of(simulator)).particles(many).cost(score) / many / simulator.steps();
    }

    /** What stages depend on. A plain shape is its selections alone, which is how stored stages know it. */
    Object inputs() {
        return window.isEmpty() && growth == 1 && tries == 1
                ? selections
                : sudden ? this : new Gradual(selections, window, growth, tries);
    }

    /** A shape whose growth is even, as stored stages know it: by its components' names. */
    private record Gradual(int selections, List<Double> window, double growth, int tries) {}
}
