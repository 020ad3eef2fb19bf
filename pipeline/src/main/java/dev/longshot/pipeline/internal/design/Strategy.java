package dev.longshot.pipeline.internal.design;

import dev.longshot.models.design.Criterion;
import dev.longshot.models.design.Design;
import dev.longshot.models.design.Inputs;
import dev.longshot.models.design.Runs;
import dev.longshot.models.internal.stages.SurrogateUse;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.sampling.internal.draws.SubsetSimulation;
import dev.longshot.sampling.internal.methods.Candidates;
import dev.longshot.sampling.internal.plan.Budget;
import dev.longshot.sampling.internal.plan.Effort;
import dev.longshot.sampling.internal.problem.BudgetPolicy;
import dev.longshot.sampling.internal.problem.Request;
import dev.longshot.sampling.internal.splitting.SplittingPlan;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * The {@code design} and {@code estimator} of a black box: which runs are made.
 *
 * @param design absent if no surrogate is fitted
 * @param estimator absent if the surrogate gives the probabilities
 */
public record Strategy(Optional<Strategy.Layout> design, Optional<Strategy.Estimator> estimator) {

    private static final int MAX_COMPONENTS = 20;

    /**
     * The runs of a design.
     *
     * @param iterations those that {@code run} adds to the initial ones
     * @param precision the share of a probability within which its interval ends the design
     * @param candidates a table of the only points that may be run
     */
    public record Layout(
            Criterion criterion,
            int initial,
            int iterations,
            int components,
            Optional<Double> precision,
            Optional<InputFile> candidates) {
        Layout(Criterion criterion, int initial, int iterations, int components) {
            this(criterion, initial, iterations, components, Optional.empty(), Optional.empty());
        }

        int runs() {
            return initial + iterations;
        }
    }

    /** True runs that give the probabilities. */
    public sealed interface Estimator {}

    /**
     * Runs that the surrogate steers.
     *
     * @param model an earlier design's surrogate, whose runs then take the place of a new design
     */
    public record Correction(int particles, int replicates, Optional<InputFile> model) implements Estimator {}

    /**
     * Runs that need no surrogate.
     *
     * @param type the key that names its method
     */
    public record Direct(Request request, Key type) implements Estimator {}

    static Strategy read(Section root, Inputs inputs) {
        if (!root.has("estimator")) {
            return new Strategy(Optional.of(layout(root, inputs)), Optional.empty());
        }
        Section section = root.section("estimator").knowing("type", "weights", "particles", "replicates", "budget");
        Optional<String> type =
                section.aside().optional("type", Kind.oneOf(Candidates.types().toArray(String[]::new)));
        Optional<String> named = type.filter(name -> !name.equals(Request.AUTO) && !name.equals(SplittingPlan.TYPE));
        if (named.isPresent()) {
            Optional<Layout> design = root.has("design") ? Optional.of(layout(root, inputs)) : Optional.empty();
            section.required("type", Kind.TEXT);
            return new Strategy(design, Optional.of(direct(section, design, named)));
        }
        if (open(root.has("design"), section.names(), type)) {
            long budget = section.aside().required("budget", Kind.WHOLE);
            Optional<Strategy> chosen = chosen(root, section, inputs, budget, type.isEmpty());
            if (chosen.isPresent()) {
                return chosen.get();
            }
        }
        Layout layout = layout(root, inputs);
        section.pass("type");
        root.resolved().set("estimator.type", "splitting");
        return new Strategy(Optional.of(layout), Optional.of(correction(section, layout.runs(), inputs.dimension())));
    }

    /** Whether the keys leave the choice of a method to Longshot. */
    private static boolean open(boolean designed, List<String> keys, Optional<String> type) {
        return !designed
                && keys.contains("budget")
                && List.of("type", "budget").containsAll(keys)
                && type.filter("splitting"::equals).isEmpty();
    }

    public Optional<Correction> correction() {
        return estimator.filter(Correction.class::isInstance).map(Correction.class::cast);
    }

    /**
     * Nothing where a corrected design is the choice.
     *
     * @param keepFiles whether the run must have a surrogate's files if it can, as it had before there was a choice
     */
    private static Optional<Strategy> chosen(
            Section root, Section section, Inputs inputs, long budget, boolean keepFiles) {
        SurrogateUse use = SurrogateUse.of(inputs, budget);
        int initial = Design.usualInitial(inputs);
        boolean designable = inputs.dimension() <= Inputs.MAX;
        if (use == SurrogateUse.ANSWERS) {
            section.optional("type", Kind.TEXT);
            String enough = "at least " + (initial + 1) + " runs for these inputs";
            int runs =
                    section.required("budget", Kind.count(initial + 1, Runs.MAX).where(enough, count -> true));
            root.resolved().note("a design was chosen: a budget of " + runs + " runs leaves too few to correct it");
            Layout layout = new Layout(Criterion.Q, initial, runs - initial, Design.COMPONENTS);
            return Optional.of(new Strategy(Optional.of(layout), Optional.empty()));
        }
        if (use == SurrogateUse.STEERS) {

            return Optional.empty();
        }
        section.optional("type", Kind.TEXT);
        String reason = designable
                ? "the budget is large enough to need no surrogate"
                : "there are too many inputs for a surrogate";
        root.resolved().note("true runs were chosen: " + reason);
        Layout cube = new Layout(Criterion.LATIN_HYPERCUBE, initial, SurrogateUse.ITERATIONS, Design.COMPONENTS);
        Optional<Layout> design = designable && keepFiles ? Optional.of(cube) : Optional.empty();
        return Optional.of(new Strategy(design, Optional.of(direct(section, design, Optional.empty()))));
    }

    private static Layout layout(Section root, Inputs inputs) {
        if (inputs.dimension() > Inputs.MAX) {
            throw root.key("inputs")
                    .error("a design takes at most " + Inputs.MAX + " inputs, and there are " + inputs.dimension()
                            + "; leave 'design' out, and give 'estimator: {type: subset, budget: 100000}'");
        }
        Section design = root.section("design")
                .knowing("criterion", "initial", "iterations", "components", "precision", "candidates");
        String word = design.get("criterion", Kind.oneOf("q", "q-l2", "uncertainty", "latin-hypercube"), "q");
        Criterion criterion = Criterion.valueOf(word.toUpperCase(Locale.ROOT).replace('-', '_'));
        int initial = design.get("initial", Kind.count(1, Runs.MAX), Design.usualInitial(inputs));
        int iterations = design.get(
                "iterations", Kind.count(0, Runs.MAX - initial), Math.min(SurrogateUse.ITERATIONS, Runs.MAX - initial));
        int components = criterion == Criterion.Q || criterion == Criterion.Q_L2
                ? design.get("components", Kind.count(1, MAX_COMPONENTS), Design.COMPONENTS)
                : Design.COMPONENTS;
        Optional<Double> precision = design.optional(
                "precision",
                Kind.NUMBER.where(
                        "a share of the probability from 0.02 to 2, such as 0.1 for 10%",
                        share -> share >= 0.02 && share <= 2));
        Optional<InputFile> candidates = design.file("candidates");
        design.finish("to a criterion without a weight", design.overridden("criterion"));
        return new Layout(criterion, initial, iterations, components, precision, candidates);
    }

    private static Direct direct(Section section, Optional<Layout> design, Optional<String> method) {
        int least = (int) Budget.SMALLEST + design.map(Layout::runs).orElse(0);
        int budget = section.get("budget", Kind.count(least, 1_000_000_000), (int) Budget.USUAL);
        Optional<Integer> particles =
                section.optional("particles", Kind.count(SubsetSimulation.FEWEST_PARTICLES, 100_000));
        String name = method.filter(type -> !type.equals(SubsetSimulation.TYPE)).orElse("subset simulation");
        section.finish("to " + name + " on a black box", section.overridden("type"));
        Effort effort = new Effort(particles, Optional.empty(), budget, section.key("budget"));
        return new Direct(new Request(effort, method), section.key("type"));
    }

    /** @param designRuns those that a new design would take from the budget */
    private static Correction correction(Section section, int designRuns, int inputs) {
        int usualRuns = 4_000;
        int usualReplicates = 40;
        Section weights = section.section("weights").knowing("type", "model");
        weights.get("type", Kind.oneOf("surrogate"), "surrogate");
        Optional<InputFile> model = weights.file("model");
        if (section.has("replicates") && section.has("budget")) {
            throw section.key("budget").error("give a budget or a number of replicates, not both");
        }
        Kind<Integer> size = Kind.count(2, 100_000);
        if (section.has("replicates")) {
            return new Correction(
                    section.get("particles", size, usualRuns / usualReplicates),
                    section.required("replicates", Kind.count(1, Budget.MAX_REPLICATES)),
                    model);
        }
        int spent = model.isPresent() ? 0 : designRuns;
        int left = section.get("budget", Kind.count(1, 100_000_000), usualRuns + spent) - spent;
        int particles = section.get("particles", size, Math.max(2, Math.min(10_000, left / usualReplicates)));
        if (left < particles) {
            throw section.key("budget")
                    .error("it is too small: the design takes " + spent + " runs, and one replicate " + particles);
        }
        int replicates = Math.min(Budget.MAX_REPLICATES, left / particles);
        while (replicates * particles + BudgetPolicy.blindSearch(inputs, particles, replicates) > left) {
            replicates--;
        }
        return new Correction(particles, replicates, model);
    }
}
