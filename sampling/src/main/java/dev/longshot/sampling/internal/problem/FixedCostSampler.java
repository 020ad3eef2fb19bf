package dev.longshot.sampling.internal.problem;

import dev.longshot.dynamics.Seed;
import dev.longshot.dynamics.internal.Draws;
import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.paths.PathRecorder;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.plan.Levels;
import dev.longshot.sampling.internal.plan.Sampled;
import dev.longshot.sampling.internal.plan.Stage;
import dev.longshot.sampling.internal.plan.StageHandle;
import dev.longshot.sampling.internal.plan.Summary;
import dev.longshot.sampling.internal.plan.TailSummary;
import java.util.List;
import java.util.Optional;

/** The sizes and stages of a sampler whose runs all go to the horizon, so that a particle's cost is known beforehand. */
public interface FixedCostSampler extends Sampler {
    /** The most trajectories that a replicate takes for each particle. */
    default double perParticle() {
        return 1;
    }

    /** The particles that suit a run of this many trajectories. */
    int particles(double trajectories);

    Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers);

    /** Its runs' draws, if it must make the runs again whose paths are kept. */
    default Optional<Draws> replayed() {
        return Optional.empty();
    }

    /** Those of a short run. */
    default int trialReplicates() {
        return 8;
    }

    /** Some replicates as a stage, which can grow. */
    default Stage<? extends Summary> stage(StageHandle stage, Levels levels, int particles, int replicates) {
        Stage.Work<TailSummary> work =
                (seed, workers) -> TailSummary.of(run(levels.all(), particles, replicates, seed, workers), levels);
        return stage(stage, levels, particles, replicates, TailSummary.class, work);
    }

    /** The same with another kind of result. */
    default <T> Stage<T> stage(
            StageHandle stage, Levels levels, int particles, int replicates, Class<T> type, Stage.Work<T> work) {
        List<Object> each = List.of(method(), inputs(), levels.all(), particles);
        double steps = perParticle() * particles * replicates * stage.job().steps();
        return stage.reporting(steps).of(type, List.of(each, replicates), work).growing(each);
    }

    /** Clones that blow the system up are no fault of the user's model; the run has then reached nothing. */
    @Override
    default Stage<? extends Sampled> shortRun(StageHandle stage, Event thresholds, double trajectories) {
        int particles = (int) Math.max(2, trajectories / trialReplicates() / perParticle());
        Levels levels = Levels.bare(thresholds);
        List<Object> inputs = stage(stage, levels, particles, trialReplicates()).inputs();
        return stage.of(TailSummary.class, inputs, (seed, workers) -> {
            try {
                return TailSummary.of(run(thresholds, particles, trialReplicates(), seed, workers), levels);
            } catch (BlowUpException e) {
                if (exact()) {
                    throw e;
                }
                return TailSummary.unreached(
                        thresholds, Math.round(trajectories * stage.job().steps()));
            }
        });
    }

    @Override
    default Replicates replicates(
            StageHandle stage, Levels levels, Effort effort, double left, Optional<Sampled> trial) {
        int wanted = effort.particles().orElseGet(() -> particles(left));
        boolean fits =
                effort.replicates().isPresent() || stage.job().stages().inherited() || wanted * perParticle() <= left;
        int particles = fits ? wanted : Math.min(wanted, particles(left));
        double each = particles * perParticle();
        return new Replicates(
                levels,
                particles,
                each,
                effort.count(
                        left
                                - stage.keeping()
                                        .flatMap(keeping -> replayed()
                                                .map(draws -> PathRecorder.replayCost(keeping, draws))
                                                .map(cost -> cost * keeping.replays(left, cost)))
                                        .orElse(0.0),
                        each),
                count -> stage(stage, levels, particles, count),
                particles < wanted ? Replicates.shrunk(particles) : "");
    }
}
