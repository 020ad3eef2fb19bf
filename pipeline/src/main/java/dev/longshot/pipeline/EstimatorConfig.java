package dev.longshot.pipeline;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Resampler;
import dev.longshot.sampling.Splitting;
import java.util.Optional;

/** The {@code estimator} section. What is absent is chosen from the pilot. */
sealed interface EstimatorConfig permits EstimatorConfig.Direct, EstimatorConfig.Split, DensityConfig {
    long DEFAULT_BUDGET = 100_000;

    Size size();

    record Direct(Size size) implements EstimatorConfig {}

    /** With {@code compare}, Monte Carlo is run at the same cost, as a check. */
    record Split(
            Size size,
            ShapeConfig shape,
            WeightsConfig weights,
            SelectionRules rules,
            CloningConfig cloning,
            int pilot,
            boolean compare,
            boolean opaque)
            implements EstimatorConfig {
        Optional<WeightsConfig.Predictive> predictive() {
            return weights instanceof WeightsConfig.Predictive plan ? Optional.of(plan) : Optional.empty();
        }

        /** Whether the clones' bias is checked by doubling their size, which is for small steps under weights that predict, from a GAN, or in restart files. */
        boolean checksBias() {
            return (cloning instanceof CloningConfig.Controlled controlled && controlled.check())
                    || (cloning instanceof CloningConfig.Noisy noisy
                            && noisy.check()
                            && (opaque || predictive().isPresent()));
        }

        /** Whether that check was switched off where every particle takes steps. */
        boolean skipsNeededCheck() {
            return !checksBias()
                    && (cloning instanceof CloningConfig.Controlled
                            || (cloning instanceof CloningConfig.Noisy
                                    && predictive().isPresent()));
        }

        /** What is spent for each step of the replicates, with the checks that grow with them. */
        double overhead() {
            return (compare ? 2 : 1) + (checksBias() ? BiasChecks.SHARE : 0);
        }

        /** The trajectories of the checks that follow the replicates, and do not grow with them. */
        int laterChecks() {
            return cloning instanceof CloningConfig.Learned ? CloneNoise.checkRuns(pilot) : 0;
        }

        /** The noise of the clones, or of those that stand in for a GAN's. Other checks cover it in that case. */
        Optional<CloningConfig.Noisy> noise() {
            if (cloning instanceof CloningConfig.Noisy noisy) {
                return Optional.of(
                        new CloningConfig.Noisy(noisy.noise(), noisy.keepObservable(), noisy.check() && !checksBias()));
            }
            return cloning instanceof CloningConfig.Learned learned
                    ? Optional.of(new CloningConfig.Noisy(learned.noise(), false, false))
                    : Optional.empty();
        }
    }

    /** How weights become offspring, and which offspring are perturbed. */
    record SelectionRules(boolean interacting, String resampler, double below, boolean perturbAll) {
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

    static EstimatorConfig read(Section root, SystemConfig system, Optional<Event> event) {
        Section section = root.section("estimator")
                .knowing(
                        "type",
                        "particles",
                        "replicates",
                        "budget",
                        "selections",
                        "window",
                        "growth",
                        "tries",
                        "weights",
                        "interacting",
                        "resampling",
                        "cloning",
                        "pilot",
                        "compare",
                        "range",
                        "bin",
                        "direct",
                        "hmc",
                        "refine");
        String type = section.get("type", Kind.oneOf("splitting", "monte-carlo", "instanton", "hmc"), "splitting");
        EstimatorConfig estimator =
                switch (type) {
                    case "splitting" -> splitting(section, system, event);
                    case "monte-carlo" -> new Direct(Size.read(section, 1, DEFAULT_BUDGET, false));
                    default -> DensityConfig.read(section, system, type.equals("hmc"));
                };
        section.finish(
                estimator instanceof Split split && !split.rules().interacting()
                        ? "when the particles do not interact"
                        : "to an estimator of type " + type,
                section.overridden("type") || section.overridden("interacting"));
        return estimator;
    }

    /** Sparing each parent's first offspring is biased once the score knows what that one will do. */
    private static boolean perturbAll(Section section, String given, CloningConfig cloning, boolean foreseen) {
        if (cloning instanceof CloningConfig.None) {
            return false;
        }
        boolean needed = !(cloning instanceof CloningConfig.Generated)
                && (foreseen || cloning instanceof CloningConfig.Controlled);
        if (needed && given.equals("extra")) {
            throw section.key("perturb")
                    .error(
                            "tries, controlled clones and weights that predict are unbiased only if every particle is perturbed; use all");
        }
        return section.get("perturb", Kind.oneOf("extra", "all"), needed ? "all" : "extra")
                .equals("all");
    }

    private static Split splitting(Section section, SystemConfig system, Optional<Event> event) {
        Section cloningSection = section.section("cloning");
        boolean learned = CloningConfig.type(cloningSection, system).equals("gan");
        WeightsConfig weights = WeightsConfig.read(section.section("weights"), system, event, learned);
        boolean predictive = weights instanceof WeightsConfig.Predictive;
        Size size = Size.read(
                section,
                2,
                learned ? 3 * DEFAULT_BUDGET : DEFAULT_BUDGET,
                predictive && !system.simulator().stochastic());
        boolean interacting = section.get("interacting", Kind.SWITCH, true);
        ShapeConfig shape = ShapeConfig.read(section, system, interacting);
        Memory.requirePopulation(
                section.key("particles"),
                size.particles() * shape.growth().orElse(1.0) * shape.tries().orElse(1),
                system.simulator().dimension());

        if (predictive && !interacting) {
            throw section.key("interacting").error("weights that predict need particles that interact");
        }
        String perturb = CloningConfig.type(cloningSection, system).equals("none")
                ? "extra"
                : cloningSection.optional("perturb", Kind.oneOf("extra", "all")).orElse("");
        CloningConfig cloning = CloningConfig.read(cloningSection, system, size.particles(), predictive);
        boolean perturbAll = perturbAll(
                cloningSection, perturb, cloning, predictive || shape.tries().orElse(1) > 1);
        SelectionRules rules = new SelectionRules(false, "", 1, perturbAll);
        if (interacting) {
            Section resampling = section.section("resampling").knowing("type", "below");
            rules = new SelectionRules(
                    true,
                    resampling.get("type", Kind.oneOf("systematic", "stratified", "multinomial"), "systematic"),
                    resampling.get(
                            "below",
                            Kind.NOT_NEGATIVE.where("a share of the particles, from 0 to 1", share -> share <= 1),
                            1.0),
                    perturbAll);
        }
        Kind<Integer> runs = Kind.count(100, 1_000_000);
        int pilot = learned || size.replicates().isPresent()
                ? section.get("pilot", runs, learned ? 20_000 : 2_000)
                : section.chosen(
                        "pilot",
                        runs,
                        (int) Math.max(100, Math.min(5_000, size.budget() / 20)),
                        "a twentieth of the budget, from 100 to 5,000");
        Memory.require(
                section.key("pilot"),
                3.0 * pilot * Math.min(200, system.simulator().steps()));
        return new Split(
                size,
                shape,
                weights,
                rules,
                cloning,
                pilot,
                section.get("compare", Kind.SWITCH, learned),
                system.opaque());
    }
}
