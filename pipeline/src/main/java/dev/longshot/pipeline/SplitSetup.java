package dev.longshot.pipeline;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.design.LearnedScore;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Score;
import dev.longshot.sampling.Splitting;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;

/**
 * A splitter with all that it needs, after the stages that make those things.
 *
 * @param score that of the first rung
 * @param sized the cloner at any multiple of its size, if it takes small steps that are to be checked
 * @param inputs what decides the replicates
 */
record SplitSetup(
        Splitting<double[]> splitting,
        int rungs,
        Score<? super double[]> score,
        PilotStage pilot,
        Optional<CloneNoise> noise,
        Optional<GanCloning> gan,
        Optional<LearnedScore> learned,
        Optional<DoubleFunction<Cloner<double[]>>> sized,
        List<Object> inputs) {

    static SplitSetup of(Config config, StageStore store, EstimatorConfig.Split plan) {
        ArraySimulator simulator = config.system().simulator();
        Event event = config.requiredEvent();
        PilotStage pilot = new PilotStage(config, store, plan.pilot());
        Optional<ScoreStage> scoring = plan.predictive().map(weights -> new ScoreStage(config, store, pilot, weights));
        ShapeConfig given = plan.shape();
        ShapeConfig.Shape shape = scoring.map(stage -> stage.shape(given))
                .orElseGet(() -> given.plain(new Choices(config, pilot).selections(given)));
        int particles = plan.size().particles();
        Memory.requirePopulation(given.key(), particles * shape.growth() * shape.tries(), simulator.dimension());
        Splitting<double[]> shaped =
                shape.applyTo(plan.rules().applyTo(Splitting.of(simulator))).particles(particles);
        given.key().blame(shaped::selectionSteps);
        Optional<CloneNoise> noise = plan.noise()
                .map(noisy -> CloneNoise.of(
                        config, store, pilot, noisy, shape, plan.rules().perturbAll()));
        Splitting<double[]> noisy =
                shaped.cloner(noise.map(chosen -> chosen.cloner(simulator, 1)).orElse(Cloner.none()));
        String noisyHash = Hashes.ofValues(
                config.system().fingerprint(),
                config.seed(),
                shape.inputs(),
                plan.rules(),
                noise.map(CloneNoise::deviation).orElse(-1.0),
                noise.map(CloneNoise::keepObservable).orElse(false));

        Optional<StageStore.Stored<LearnedScore>> learned = scoring.map(stage -> stage.learn(noisy, shape, noisyHash));
        WeightStages.Rungs rungs = learned.map(stored -> WeightStages.Rungs.of(
                        stored.value().score(simulator, scoring.orElseThrow().forecaster()), stored.hash()))
                .orElseGet(() -> new WeightStages(config, store, pilot).make(plan.weights(), noisy, noisyHash));
        Splitting<double[]> weighted =
                (plan.rules().interacting() ? noisy : noisy.pilot(pilot.get())).ladder(rungs.weights());
        String hash = Hashes.ofValues(
                noisyHash, event, particles, rungs.inputs(), plan.rules().interacting() ? "" : pilot.hash());
        Score<? super double[]> score = rungs.weights().get(0).score(event.side(), pilot);

        Optional<GanCloning> gan = plan.cloning() instanceof CloningConfig.Learned generated
                ? Optional.of(
                        new GanStages(config, store, pilot, noise.orElseThrow().deviation(), weighted, score, hash)
                                .cloning(generated))
                : Optional.empty();
        Optional<DoubleFunction<Cloner<double[]>>> sized = !plan.checksBias()
                ? Optional.empty()
                : gan.isPresent()
                        ? gan.get().sized()
                        : noise.map(chosen -> multiple -> chosen.cloner(simulator, multiple));
        return new SplitSetup(
                gan.map(GanCloning::cloner).map(weighted::cloner).orElse(weighted),
                rungs.weights().size(),
                score,
                pilot,
                noise,
                gan,
                learned.map(StageStore.Stored::value),
                sized,
                List.of(hash, gan.map(GanCloning::inputs).orElse(List.of())));
    }
}
