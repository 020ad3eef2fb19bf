package dev.longshot.pipeline.internal.splitting;

import dev.longshot.models.internal.stages.CloningSettings;
import dev.longshot.models.internal.stages.LearnedSettings;
import dev.longshot.models.internal.stages.ModelSource;
import dev.longshot.models.internal.stages.ModelSource.GanOptions;
import dev.longshot.models.internal.stages.ModelSource.RestorerOptions;
import dev.longshot.models.internal.stages.SnapshotSource;
import dev.longshot.models.internal.stages.WeightsSettings;
import dev.longshot.pipeline.internal.config.BudgetConfig;
import dev.longshot.pipeline.internal.config.Config;
import dev.longshot.pipeline.internal.config.SystemConfig;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.Splitting;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Memory;
import dev.longshot.sampling.internal.plan.Pilot;
import dev.longshot.sampling.internal.splitting.Cloning;
import dev.longshot.sampling.internal.splitting.Shape;
import dev.longshot.sampling.internal.splitting.SplittingSettings;
import dev.longshot.sampling.internal.splitting.Tilts;
import dev.longshot.sampling.internal.splitting.Weighting;
import java.util.List;
import java.util.Optional;

/** Reads the settings of {@code estimator.type: splitting}. */
final class SplittingConfig {

    static final List<String> KEYS = List.of(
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
            BudgetConfig.DEFAULTS);

    private SplittingConfig() {}

    private static Shape.Given shape(Section section, SystemConfig system, boolean interacting) {
        Optional<Integer> selections =
                section.optional("selections", Kind.count(0, system.simulator().steps() - 1));
        List<Double> window = section.has("window") ? section.list("window", Kind.NOT_NEGATIVE) : List.of();
        if (section.has("window") && window.size() != 2) {
            throw section.key("window").error("give the times of the first and last selections, as in [60, 135]");
        }
        Kind<Double> factors = Kind.NUMBER.where("a factor from 1 to 1000", factor -> factor >= 1 && factor <= 1_000);
        Optional<Double> growth = interacting ? section.optional("growth", factors) : Optional.empty();
        Optional<Integer> tries = interacting ? section.optional("tries", Kind.count(1, 1_000)) : Optional.empty();
        Key key = section.key(section.has("window") ? "window" : "selections");
        Shape.Given shape = new Shape.Given(selections, window, growth, tries, key);
        key.blame(() -> shape.plain(selections.orElse(0))
                .applyTo(Splitting.of(system.simulator()))
                .selectionSteps());
        return shape;
    }

    /** Sparing each parent's first offspring is biased once the score knows what that one will do. */
    private static boolean perturbAll(Section section, String given, CloningSettings cloning, boolean foreseen) {
        if (cloning instanceof CloningSettings.Plain plain && plain.cloning() instanceof Cloning.None) {
            return false;
        }
        boolean needed =
                cloning instanceof CloningSettings.Plain ? foreseen : !(cloning instanceof CloningSettings.Generated);
        if (needed && given.equals("extra")) {
            throw section.key("perturb")
                    .error(
                            "tries, controlled or restored clones and weights that predict are unbiased only if every particle is perturbed; use all");
        }
        return section.get("perturb", Kind.oneOf("extra", "all"), needed ? "all" : "extra")
                .equals("all");
    }

    static LearnedSettings read(Config config, Section section) {
        SystemConfig system = config.system();
        Section cloningSection = section.section("cloning");
        boolean original = BudgetConfig.original(section);
        String given = CloningConfig.given(cloningSection);
        boolean restored = given.equals(CloningConfig.RESTORED);
        boolean learned = given.equals("gan");
        boolean adaptive = !original && !learned && !system.opaque();
        Section weightsSection = section.section("weights");
        boolean scored =
                adaptive && section.optional("interacting", Kind.SWITCH).orElse(true);
        WeightsSettings weights = WeightsConfig.read(weightsSection, system, config.event(), given, scored);
        String cloningType =
                CloningConfig.type(cloningSection, system, adaptive && weights instanceof WeightsSettings.Plain);
        Optional<Weighting> ready =
                weights instanceof WeightsSettings.Plain plain ? Optional.of(plain.weights()) : Optional.empty();
        boolean predictive = ready.isEmpty();
        long usualBudget = learned || restored ? 3 * Budget.USUAL : Budget.USUAL;
        Budget budget = BudgetConfig.read(
                section, 2, usualBudget, predictive && !system.simulator().stochastic());
        boolean interacting = section.get("interacting", Kind.SWITCH, true);
        Shape.Given shape = shape(section, system, interacting);
        Memory.requirePopulation(
                section.key("particles"),
                budget.particles() * shape.growth().orElse(1.0) * shape.tries().orElse(1),
                system.simulator().dimension());

        if (!interacting && ready.filter(Tilts.class::isInstance).isEmpty()) {
            throw section.key("interacting").error("weights that predict or are learned need particles that interact");
        }
        String perturb = cloningType.equals("none")
                ? "extra"
                : cloningSection.optional("perturb", Kind.oneOf("extra", "all")).orElse("");
        CloningSettings cloning = CloningConfig.read(
                cloningSection, cloningType, system, budget.particles(), predictive, BudgetConfig.checked(section));
        boolean foreseen =
                ready.map(Weighting::predicts).orElse(true) || shape.tries().orElse(1) > 1;
        boolean perturbAll = perturbAll(cloningSection, perturb, cloning, foreseen);
        SplittingSettings.SelectionRules rules = interacting
                ? rules(section, perturbAll)
                : new SplittingSettings.SelectionRules(false, "", 1, perturbAll);
        int pilot = pilot(section, system, budget, learned);
        boolean compare = section.get("compare", Kind.SWITCH, learned && BudgetConfig.checked(section));
        if (!interacting) {
            section.finish(
                    "when the particles do not interact",
                    section.overridden("type") || section.overridden("interacting"));
        }
        Optional<ModelSource<RestorerOptions>> restorer =
                restored ? Optional.of(ModelConfig.restorer(config.root(), system)) : Optional.empty();
        Optional<ModelSource<GanOptions>> gan =
                cloningType.equals("gan") ? Optional.of(gan(config.root(), system, restored)) : Optional.empty();
        return new LearnedSettings(budget, shape, weights, rules, cloning, pilot, compare, original, gan, restorer);
    }

    private static SplittingSettings.SelectionRules rules(Section section, boolean perturbAll) {
        Section resampling = section.section("resampling").knowing("type", "below");
        String type = resampling.get("type", Kind.oneOf("systematic", "stratified", "multinomial"), "systematic");
        Kind<Double> shares = Kind.NOT_NEGATIVE.where("a share of the particles, from 0 to 1", share -> share <= 1);
        return new SplittingSettings.SelectionRules(true, type, resampling.get("below", shares, 1.0), perturbAll);
    }

    private static int pilot(Section section, SystemConfig system, Budget budget, boolean learned) {
        Kind<Integer> runs = Kind.count(100, 1_000_000);
        int pilot = learned || budget.replicates().isPresent()
                ? section.get("pilot", runs, learned ? 20_000 : 2_000)
                : section.chosen(
                        "pilot",
                        runs,
                        Pilot.usualRuns(budget.trajectories()),
                        "a twentieth of the budget, from 100 to 5,000");
        Memory.require(
                section.key("pilot"),
                3.0 * pilot * Math.min(200, system.simulator().steps()));
        return pilot;
    }

    static ModelSource<GanOptions> gan(Section root, SystemConfig system, boolean restored) {
        Section gan = root.section("gan");
        int usualRuns = restored ? SnapshotSource.RESTORING_RUNS : SnapshotSource.USUAL_RUNS;
        ModelSource<GanOptions> model = ModelConfig.gan(root, gan, system, usualRuns);
        if (restored && model instanceof ModelSource.Train<GanOptions> plan && plan.tailRounds() > 0) {
            throw gan.key("tail_rounds")
                    .error(
                            "restored clones take only their kicks from the GAN, and the restorer learns the tail; use restorer.tail_rounds");
        }
        boolean strayRestorer = !restored && root.has("restorer");
        root.finish(
                strayRestorer ? "unless the clones are restored" : "to a model that is trained already",
                gan.overridden("model"));
        return model;
    }
}
