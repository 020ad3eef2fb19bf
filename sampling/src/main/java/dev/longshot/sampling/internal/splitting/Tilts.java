package dev.longshot.sampling.internal.splitting;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Refinement;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Weights;
import dev.longshot.sampling.internal.plan.Cost;
import dev.longshot.sampling.internal.plan.Estimation;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.plan.Setting;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Stages;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/** Weights of the form C(t)·Q: given, taken from the pilot, or refined in rounds. */
public sealed interface Tilts extends Weighting {
    /** The rounds of refinement for a target that Longshot chose. */
    int ROUNDS = 3;

    @Override
    default boolean predicts() {
        return false;
    }

    /** Fixed weights with these values of c: one, or a ladder. */
    record Fixed(List<Double> strengths) implements Tilts {
        @Override
        public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
            Supplier<Rungs> rungs =
                    () -> new Rungs(strengths.stream().map(Weights::fixed).toList(), List.of("fixed", strengths));
            return Outline.plain(job, pilot, given, Cost.of(strengths.size()), draft -> rungs);
        }
    }

    /** Weights that pull the population along a given path of Q. */
    record Along(double[] times, double[] values) implements Tilts {
        @Override
        public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
            return Outline.plain(job, pilot, given, Cost.of(1), draft -> {
                pilot.need();
                return job.plan().then(() -> {
                    Score<Object> score =
                            Weights.along(times, values).score(job.event().side(), pilot);
                    return new Rungs(List.of(Rungs.ready(score)), List.of("path", times, values, pilot.hash()));
                });
            });
        }
    }

    /** How weights are made from a target. The names are hashed. */
    enum Aim {
        FIXED,
        RARE_PATH,
        SELF_SIMILAR
    }

    /**
     * Weights aimed at targets: one, or a ladder.
     *
     * @param targets empty if they are to be chosen
     * @param mayClimb whether the choice may be a ladder
     * @param rounds of refinement, for self-similar weights
     */
    record Aimed(Aim aim, List<Double> targets, boolean mayClimb, int rounds, Setting key) implements Tilts {
        private static final int PILOT_RUNS_AT_TARGET = 40;
        /** The runs with constant tilts that follow rounds which have failed. */
        private static final int STEADY_TRIALS = 4;

        private static final Packing<Refinement> REFINEMENT = new Packing<>(
                (packet, one) -> packet.add(one.times()).add(one.tilt()).add((double) one.steps()),
                packet -> new Refinement(packet.next(), packet.next(), (long) packet.next()[0]),
                Refinement::steps);

        @Override
        public Outline outline(Estimation job, Pilot pilot, Shape.Given given) {
            return Outline.plain(
                    job,
                    pilot,
                    given,
                    rungs(job),
                    draft -> plan(job, pilot, draft, given.perParticle(job.simulator())));
        }

        private Cost rungs(Estimation job) {
            int thresholds = job.asked().map(event -> event.thresholds().size()).orElse(1);
            int most = mayClimb ? Math.min(thresholds, Targets.MAX_RUNGS + 1) : 1;
            return targets.isEmpty()
                    ? Cost.upTo(1, most, "how many rungs the thresholds need")
                    : Cost.of(targets.size());
        }

        private Supplier<Rungs> plan(Estimation job, Pilot pilot, Supplier<Draft> draft, Cost perParticle) {
            pilot.need();
            Supplier<List<Double>> aims = job.plan().then(() -> targets.isEmpty() ? choose(job, pilot) : targets);
            if (rounds == 0) {
                return job.plan().then(() -> fromPilot(job, pilot, aims.get()));
            }
            Cost cost = Cost.upTo(rounds, rounds + STEADY_TRIALS, "whether the weights' rounds reach their target");
            return job.stage(
                    "weights",
                    cost.times(roundSize(pilot)).times(perParticle).times(rungs(job)),
                    rounds + " rounds for each target",
                    stage -> refined(stage, pilot, aims.get(), draft.get()));
        }

        private static int roundSize(Pilot pilot) {
            return Math.max(100, pilot.runs() / 2);
        }

        private Rungs fromPilot(Estimation job, Pilot pilot, List<Double> aims) {
            String mend = aim == Aim.RARE_PATH
                    ? "choose a less rare target, use self-similar weights, or enlarge estimator.pilot"
                    : "";
            List<Weights<Object>> weights = aims.stream()
                    .map(target -> switch (aim) {
                        case FIXED -> Weights.fixedAimedAt(target);
                        case RARE_PATH -> Weights.rarePath(target);
                        case SELF_SIMILAR -> Weights.selfSimilar(target);
                    })
                    .map(recipe -> key.blame(
                            mend, () -> Rungs.ready(recipe.score(job.event().side(), pilot))))
                    .toList();
            return new Rungs(weights, List.of(aim, aims, pilot.hash()));
        }

        private List<Double> choose(Estimation job, Pilot pilot) {
            Event event = job.event();
            List<Double> chosen =
                    new Targets(event, pilot.get()).choose(job.simulator().stochastic(), mayClimb);
            String reason = "aimed at the middle of the thresholds, or short of it for a deterministic system";
            if (aim == Aim.RARE_PATH) {
                double reached = pilot.get().levelReachedBy(PILOT_RUNS_AT_TARGET, event.side());
                chosen = chosen.stream()
                        .map(target -> event.side().reaches(target, reached) ? reached : target)
                        .distinct()
                        .toList();
                reason += ", and no further than " + PILOT_RUNS_AT_TARGET + " pilot runs reached";
            }
            if (chosen.size() == 1 && !key.name().endsWith("targets")) {
                job.choices().choose("estimator.weights.target", chosen.get(0), reason);
            } else {
                job.choices().set("estimator.weights.type", "ladder");
                job.choices().choose("estimator.weights.targets", chosen, "for each group of thresholds, " + reason);
            }
            return chosen;
        }

        private Rungs refined(StageHandle stage, Pilot pilot, List<Double> aims, Draft draft) {
            int particles = roundSize(pilot);
            Event.Side side = stage.job().event().side();
            Stage.Work<Refinement[]> work = (seed, workers) -> {
                Splitting<double[]> trial = draft.splitting()
                        .particles(particles)
                        .pilot(pilot.get())
                        .workers(workers);
                IntFunction<Refinement> task = rung -> trial.refine(side, aims.get(rung), rounds, seed.child(rung));
                List<Refinement> refined =
                        key.blame(() -> workers.results(new Tasks<>(seed, aims.size(), 0, REFINEMENT, task)));
                long steps = refined.stream().mapToLong(Refinement::steps).sum();
                return new Stage.Done<>(refined.toArray(Refinement[]::new), steps);
            };
            double size =
                    (double) aims.size() * rounds * particles * stage.job().steps();
            List<Object> inputs = List.of(draft.hash(), pilot.hash(), side, aims, rounds);
            Stages.Stored<Refinement[]> stored = stage.reporting(size).result(Refinement[].class, inputs, work);
            return new Rungs(
                    Arrays.stream(stored.value()).map(Refinement::weights).toList(), List.of(stored.hash()));
        }
    }
}
