package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.Tail;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.internal.plan.BiasCheck;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.PairedTest;
import dev.longshot.sampling.internal.problem.FixedCostSampler;
import dev.longshot.sampling.internal.problem.Sampler;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A genealogical splitter whose score and clones are made.
 *
 * @param paired the test of its clones, if they are restored ones
 * @param tripled the same splitter with larger clones
 */
record SplittingSampler(
        String name,
        Splitting<double[]> splitting,
        Object inputs,
        boolean exact,
        Optional<PairedTest> paired,
        double perParticle,
        Supplier<Sampler> tripled,
        Supplier<Map<String, Sampler.ModelFile>> trained)
        implements FixedCostSampler {
    /** Restored clones part so fast that larger replicates gain nothing, and many small ones make the error surer. */
    private static final int RESTORED_PARTICLES = 100;

    private static final int RESTORED_TRIAL_REPLICATES = 32;

    @Override
    public String method() {
        return SplittingPlan.TYPE;
    }

    @Override
    public BiasCheck biasCheck() {
        return paired.isPresent() ? paired.get() : BiasCheck.NONE;
    }

    @Override
    public Optional<Sampler> enlarged() {
        return exact || paired.isPresent() ? Optional.empty() : Optional.of(tripled.get());
    }

    @Override
    public Map<String, ModelFile> models() {
        return trained.get();
    }

    @Override
    public int trialReplicates() {
        return paired.isPresent() ? RESTORED_TRIAL_REPLICATES : FixedCostSampler.super.trialReplicates();
    }

    @Override
    public int particles(double trajectories) {
        int usual = (int) Math.max(10, Math.round(Budget.usualParticles(Math.round(trajectories)) / perParticle));
        return paired.isPresent() ? Math.min(usual, RESTORED_PARTICLES) : usual;
    }

    @Override
    public Tail run(Event levels, int particles, int replicates, Seed seed, Workers workers) {
        return splitting
                .particles(particles)
                .replicates(replicates)
                .workers(workers)
                .estimate(levels, seed);
    }
}
