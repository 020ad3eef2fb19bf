package dev.longshot.sampling.internal.splitting;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.sampling.Resampler;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Setting;
import java.util.List;
import java.util.Optional;

/**
 * All that can be said to a splitter. What is absent is chosen from the pilot.
 *
 * @param pilot the unselected runs, if any are needed
 * @param compare whether Monte Carlo is run at the same cost, as a check
 */
public record SplittingSettings(
        Budget budget,
        Shape.Given shape,
        Weighting weights,
        SplittingSettings.SelectionRules rules,
        Cloning cloning,
        int pilot,
        boolean compare) {
    /** How weights become offspring, and which offspring are perturbed. It is hashed by its components' names. */
    public record SelectionRules(boolean interacting, String resampler, double below, boolean perturbAll) {
        <S> Splitting<S> applyTo(Splitting<S> splitting) {
            Resampler scheme =
                    switch (resampler) {
                        case "stratified" -> Resampler.stratified();
                        case "multinomial" -> Resampler.multinomial();
                        default -> Resampler.systematic();
                    };
            return splitting.interacting(interacting).resampler(scheme, below).perturbAll(perturbAll);
        }
    }

    /** A score, and the usual of all else. */
    public static SplittingSettings of(ArraySimulator simulator, Budget budget, Weighting weights, int pilot) {
        Setting key = Setting.named("estimator.selections");
        Shape.Given shape = new Shape.Given(Optional.empty(), List.of(), Optional.empty(), Optional.empty(), key);
        SelectionRules rules = new SelectionRules(true, "systematic", 1, weights.predicts() && !simulator.stochastic());
        Cloning cloning = simulator.stochastic() ? new Cloning.None() : new Cloning.Shaped(Cloning.Shaped.USUAL);
        return new SplittingSettings(budget, shape, weights, rules, cloning, pilot, false);
    }

    /** Whether the clones' bias is checked by doubling their size, which is for small steps under weights that predict, from a model, or in opaque states. */
    boolean doubles(boolean opaque) {
        return (cloning instanceof Cloning.Learned learned && learned.steps() && learned.check())
                || (cloning instanceof Cloning.Noisy noisy && noisy.check() && (opaque || weights.predicts()));
    }

    /** Whether every particle takes steps, so that nothing but that check could vouch for the result. */
    boolean needsDoubling() {
        return (cloning instanceof Cloning.Learned learned && learned.steps())
                || (cloning instanceof Cloning.Noisy && weights.predicts());
    }

    /** The noise of the clones, or of those that stand in for a model's. Other checks cover it in that case. */
    Optional<Cloning.Noisy> noise(boolean opaque) {
        if (cloning instanceof Cloning.Noisy noisy) {
            return Optional.of(
                    new Cloning.Noisy(noisy.noise(), noisy.keepObservable(), noisy.check() && !doubles(opaque)));
        }
        return cloning instanceof Cloning.Learned learned
                ? Optional.of(new Cloning.Noisy(learned.noise(), false, false))
                : Optional.empty();
    }

    Optional<Cloning.Restoring> restoring() {
        return cloning instanceof Cloning.Restoring restored ? Optional.of(restored) : Optional.empty();
    }
}
