package dev.longshot.pipeline;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Histories;
import dev.longshot.sampling.Packing;
import dev.longshot.sampling.Refinement;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Tasks;
import dev.longshot.sampling.Weights;
import dev.longshot.sampling.Workers;
import java.util.Arrays;
import java.util.List;

/** Makes the splitter's weights, through the rounds of refinement where there are any. */
record WeightStages(Config config, StageStore store, PilotStage pilot) {
    private static final int PILOT_RUNS_AT_TARGET = 40;
    private static final Packing<Refinement> REFINEMENT = new Packing<>(
            (packet, one) -> packet.add(one.times()).add(one.tilt()).add((double) one.steps()),
            packet -> new Refinement(packet.next(), packet.next(), (long) packet.next()[0]),
            Refinement::steps);

    /** The rungs, gentlest first, which have had their pilot; and what decides them. */
    record Rungs(List<? extends Weights<? super double[]>> weights, List<Object> inputs) {
        static Rungs of(Score<double[]> score, String hash) {
            return new Rungs(List.<Weights<double[]>>of((side, pilot) -> score), List.of(hash));
        }
    }

    static int roundSize(int pilotRuns) {
        return Math.max(100, pilotRuns / 2);
    }

    /**
     * Makes the weights.
     *
     * @param splitting the splitter for the rounds
     * @param splittingHash what decides it
     */
    Rungs make(WeightsConfig plan, Splitting<double[]> splitting, String splittingHash) {
        if (plan instanceof WeightsConfig.Fixed fixed) {
            return new Rungs(
                    fixed.strengths().stream().map(Weights::fixed).toList(), List.of("fixed", fixed.strengths()));
        }
        if (plan instanceof WeightsConfig.Along path) {
            return new Rungs(
                    List.of(settled(Weights.along(path.times(), path.values()))),
                    List.of("path", path.times(), path.values(), pilot.hash()));
        }
        WeightsConfig.Aimed aimed = (WeightsConfig.Aimed) plan;
        List<Double> targets = aimed.targets().isEmpty() ? choose(aimed) : aimed.targets();
        if (aimed.rounds() > 0) {
            StageStore.Stored<Refinement[]> refined = refine(aimed, targets, splitting, splittingHash);
            return new Rungs(
                    Arrays.stream(refined.value()).map(Refinement::weights).toList(), List.of(refined.hash()));
        }
        String mend = aimed.aim() == WeightsConfig.Aim.RARE_PATH
                ? "choose a less rare target, use self-similar weights, or enlarge estimator.pilot"
                : "";
        List<Weights<Object>> weights = targets.stream()
                .map(target -> switch (aimed.aim()) {
                    case FIXED -> Weights.fixedAimedAt(target);
                    case RARE_PATH -> Weights.rarePath(target);
                    case SELF_SIMILAR -> Weights.selfSimilar(target);
                })
                .map(recipe -> aimed.key().blame(mend, () -> settled(recipe)))
                .toList();
        return new Rungs(weights, List.of(aimed.aim(), targets, pilot.hash()));
    }

    private Weights<Object> settled(Weights<Object> recipe) {
        Score<Object> score = recipe.score(config.requiredEvent().side(), pilot);
        return (side, unused) -> score;
    }

    private List<Double> choose(WeightsConfig.Aimed plan) {
        Event event = config.requiredEvent();
        List<Double> targets = new Targets(event, pilot.get())
                .choose(config.system().simulator().stochastic(), plan.mayClimb());
        String reason = "aimed at the middle of the thresholds, or short of it for a deterministic system";
        if (plan.aim() == WeightsConfig.Aim.RARE_PATH) {
            double reached = pilot.get().levelReachedBy(PILOT_RUNS_AT_TARGET, event.side());
            targets = targets.stream()
                    .map(target -> event.side().reaches(target, reached) ? reached : target)
                    .distinct()
                    .toList();
            reason += ", and no further than " + PILOT_RUNS_AT_TARGET + " pilot runs reached";
        }
        if (targets.size() == 1 && !plan.key().name().endsWith("targets")) {
            config.resolved().choose("estimator.weights.target", targets.get(0), reason);
        } else {
            config.resolved().set("estimator.weights.type", "ladder");
            config.resolved().choose("estimator.weights.targets", targets, "for each group of thresholds, " + reason);
        }
        return targets;
    }

    private StageStore.Stored<Refinement[]> refine(
            WeightsConfig.Aimed plan, List<Double> targets, Splitting<double[]> splitting, String splittingHash) {
        Histories histories = pilot.get();
        int particles = roundSize(histories.runs());
        Event.Side side = config.requiredEvent().side();
        return store.result(new Stage<>(
                "weights",
                List.of(splittingHash, pilot.hash(), side, targets, plan.rounds()),
                Stage.Codec.json(Refinement[].class),
                job -> {
                    Workers workers = job.start((long) targets.size()
                            * plan.rounds()
                            * particles
                            * config.system().simulator().steps());
                    Splitting<double[]> rounds =
                            splitting.particles(particles).pilot(histories).workers(workers);
                    List<Refinement> refined = plan.key()
                            .blame(() -> workers.results(new Tasks<>(
                                    config.seed("weights"),
                                    targets.size(),
                                    0,
                                    REFINEMENT,
                                    rung -> rounds.refine(
                                            side,
                                            targets.get(rung),
                                            plan.rounds(),
                                            config.seed("weights").child(rung)))));
                    return new Stage.Done<>(
                            refined.toArray(Refinement[]::new),
                            refined.stream().mapToLong(Refinement::steps).sum());
                }));
    }
}
