package dev.longshot.pipeline;

import dev.longshot.sampling.Event;
import dev.longshot.sampling.Resampler;
import dev.longshot.sampling.Splitting;
import java.util.Optional;

/** The {@code estimator} section. What is absent is chosen from the pilot. */
sealed interface EstimatorConfig {
    long DEFAULT_BUDGET = 100_000;

    Size size();

    record Direct(Size size) implements EstimatorConfig {}

    /** With {@code compare}, Monte Carlo is run at the same cost, as a check. */
    record Split(
            Size size,
            Optional<Integer> selections,
            WeightsConfig weights,
            SelectionRules rules,
            CloningConfig cloning,
            int pilot,
            boolean compare)
            implements EstimatorConfig {}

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
                        "weights",
                        "interacting",
                        "resampling",
                        "cloning",
                        "pilot",
                        "compare");
        String type = section.get("type", Kind.oneOf("splitting", "monte-carlo"), "splitting");
        EstimatorConfig estimator = type.equals("splitting")
                ? splitting(section, system, event)
                : new Direct(Size.read(section, 1, DEFAULT_BUDGET));
        section.finish(
                estimator instanceof Split ? "when the particles do not interact" : "to an estimator of type " + type,
                section.overridden("type") || section.overridden("interacting"));
        return estimator;
    }

    private static Split splitting(Section section, SystemConfig system, Optional<Event> event) {
        Section cloningSection = section.section("cloning");
        boolean learned = CloningConfig.type(cloningSection, system).equals("gan");
        Size size = Size.read(section, 2, learned ? 3 * DEFAULT_BUDGET : DEFAULT_BUDGET);
        Memory.require(
                section.key("particles"),
                (double) size.particles() * (system.simulator().dimension() + 40));
        Optional<Integer> selections =
                section.optional("selections", Kind.count(0, system.simulator().steps() - 1));
        WeightsConfig weights = WeightsConfig.read(section.section("weights"), event, learned);
        boolean perturbAll = !CloningConfig.type(cloningSection, system).equals("none")
                && cloningSection
                        .get("perturb", Kind.oneOf("extra", "all"), "extra")
                        .equals("all");
        CloningConfig cloning = CloningConfig.read(cloningSection, system, size.particles());
        SelectionRules rules = new SelectionRules(false, "", 1, perturbAll);
        if (section.get("interacting", Kind.SWITCH, true)) {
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
                size, selections, weights, rules, cloning, pilot, section.get("compare", Kind.SWITCH, learned));
    }
}
