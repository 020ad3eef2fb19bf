package dev.longshot.pipeline.internal.estimate;

import dev.longshot.pipeline.internal.report.Finding;
import dev.longshot.pipeline.internal.store.StageStore;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Event;
import dev.longshot.sampling.internal.doubt.Doubt;
import dev.longshot.sampling.internal.doubt.Doubts;
import dev.longshot.sampling.internal.math.Numbers;
import dev.longshot.sampling.internal.plan.Bounds;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;

/** Puts a run's results into the words that its report, its terminal and its {@code result.json} begin with. */
public final class Findings {
    private static final List<String> MULTIPLES = List.of("million", "billion", "trillion");

    /** An interval that reaches this factor is worth saying in words. */
    private static final double ROUGH = 1.5;

    /** A concern names this many of its estimates. */
    private static final int NAMED = 4;

    /**
     * One number that was asked for.
     *
     * @param name as in "threshold 2.5"
     * @param sentence says it by itself
     * @param reached whether there is a number at all
     */
    public record Item(String name, String sentence, boolean reached, List<String> doubts) {}

    private Findings() {}

    /**
     * The estimates, from the most common threshold to the rarest.
     *
     * @param event says what happens at a threshold, as in "x is 2.5 or more at time 10"
     */
    public static List<Item> items(List<Estimate> estimates, Event.Side side, DoubleFunction<String> event) {
        return estimates.stream()
                .sorted(Comparator.comparingDouble(estimate -> side.sign() * estimate.threshold()))
                .map(estimate -> new Item(
                        ResultJson.name(estimate),
                        sentence(estimate, event.apply(estimate.threshold())),
                        estimate.probability() > 0,
                        estimate.doubts()))
                .toList();
    }

    /** A model time, without the stray digits of a product. */
    public static String time(double value) {
        return plain(Numbers.rounded(value, 12));
    }

    private static String plain(double value) {
        return Numbers.exact(value).replaceFirst("\\.0$", "");
    }

    /** As in "2.5 or more". */
    public static String beyond(double threshold, Event.Side side) {
        return plain(threshold) + (side == Event.Side.UPPER ? " or more" : " or less");
    }

    /**
     * The answer is the last item that is reliable, or else the first.
     *
     * @param items at least one
     * @param notes the warnings that are none of the items' doubts
     * @param narrower how to get a narrower interval
     */
    public static Finding of(
            List<Item> items, List<StageStore.Entry> stages, List<String> notes, String narrower, String cost) {
        List<Item> sound = items.stream().filter(item -> item.doubts.isEmpty()).toList();
        List<Item> doubted =
                items.stream().filter(item -> !item.doubts.isEmpty()).toList();
        Item lead = sound.isEmpty() ? items.get(0) : sound.get(sound.size() - 1);
        Finding.Verdict verdict = Finding.Verdict.of(sound.size(), items.size());
        String advice = doubted.isEmpty()
                ? quoting(items, notes, narrower)
                : warning(lead, doubted) + " Next, "
                        + Doubts.of(doubted.get(0).doubts).get(0).nextStep() + ".";
        return finished(new Finding(lead.sentence, verdict, advice, concerns(doubted), notes, cost), stages);
    }

    private static String quoting(List<Item> items, List<String> notes, String narrower) {
        return (items.size() == 1 ? "It" : "Every estimate") + " passed the checks, so quote it with its interval"
                + (notes.isEmpty() ? ". " + narrower : ", but read the warnings first.");
    }

    private static String warning(Item lead, List<Item> doubted) {
        if (lead.doubts.isEmpty()) {
            return "This answer passed the checks, but do not act on the "
                    + (doubted.size() == 1 ? "result" : "results") + " for " + names(doubted) + ".";
        }
        return lead.reached
                ? "Do not act on " + (doubted.size() == 1 ? "this number." : "these numbers.")
                : "There is no estimate to act on.";
    }

    /** The finding, unless the run was cut short, which is then the first thing to know. */
    public static Finding finished(Finding finding, List<StageStore.Entry> stages) {
        if (ResultJson.complete(stages)) {
            return finding;
        }
        String advice = "These results are from part of the work. Next, repeat the command, which goes on from there.";
        List<String> notes = ResultJson.warnings(stages, List.of(), finding.notes());
        return new Finding(
                finding.answer(), Finding.Verdict.UNFINISHED, advice, finding.concerns(), notes, finding.cost());
    }

    /**
     * What a run took.
     *
     * @param unit what is counted, in the plural
     */
    public static String cost(ResultJson.Cost cost, String unit) {
        long all = cost.estimatorSteps() + cost.setupSteps() + cost.comparisonSteps();
        long other = (all - cost.estimatorSteps()) / cost.stepsPerTrajectory();
        double seconds =
                cost.seconds().values().stream().mapToDouble(value -> value).sum();
        return "The work came to " + Numbers.count(all / cost.stepsPerTrajectory()) + " " + unit
                + (other == 0 ? "" : ", of which " + Numbers.count(other) + " were for set-up and checks")
                + (cost.emulatorSteps() == 0
                        ? ""
                        : ", and " + about((double) cost.emulatorSteps()) + " steps of the emulator")
                + ". It took "
                + (seconds < 120
                        ? String.format(Locale.ROOT, "%.1f seconds", seconds)
                        : seconds < 7_200
                                ? Math.round(seconds / 60) + " minutes"
                                : String.format(Locale.ROOT, "%.1f hours", seconds / 3_600))
                + ".";
    }

    /** Two digits of a large number, in words where there are any. */
    static String about(double value) {
        double round = Numbers.rounded(value, 2);
        int group = (int) Math.floor(Math.log10(round) / 3);
        if (group < 2 || group - 2 >= MULTIPLES.size()) {
            return group < 2 ? Numbers.count(Math.round(round)) : String.format(Locale.ROOT, "%.1e", round);
        }
        BigDecimal digits = BigDecimal.valueOf(round).scaleByPowerOfTen(-3 * group);
        return digits.round(new MathContext(2)).stripTrailingZeros().toPlainString() + " " + MULTIPLES.get(group - 2);
    }

    private static String sentence(Estimate estimate, String event) {
        double p = estimate.probability();
        String start = "The chance that " + event + " is ";
        if (p == 0) {
            return start
                    + (estimate.doubtCodes().stream()
                                    .anyMatch(
                                            List.of(
                                                    Estimate.DoubtCode.BLOW_UPS.code(),
                                                    Estimate.DoubtCode.FAILED_RUNS.code())::contains)
                            ? "unknown, as the runs that may have got there failed"
                            : "unknown, as no run got there")
                    + (estimate.upper() < 1 ? ", but it is likely below " + Numbers.probability(estimate.upper()) : "")
                    + ".";
        }
        if (Bounds.only(estimate)) {
            double upper = Bounds.honest(estimate).upper();
            return start + (upper < 1 ? "likely below " + Numbers.probability(upper) : "unknown") + ". The runs gave "
                    + Numbers.probability(p) + ", but they support no interval about that.";
        }
        double factor = Math.max(estimate.upper() / p, p / estimate.lower());
        String rough = estimate.reliable() && factor >= ROUGH
                ? ", within a factor of " + plain(Math.ceil(2 * factor) / 2)
                : "";
        String interval = "95% interval " + Numbers.probability(estimate.lower()) + " to "
                + Numbers.probability(estimate.upper()) + ").";
        if (p < 1e-14) {
            return start + (estimate.reliable() ? "" : "perhaps ") + Numbers.probability(p) + " (" + interval;
        }
        String odds = p > 0.1 ? Math.round(100 * p) + "%" : "1 in " + about(1 / p);
        return start + (estimate.reliable() ? "about " : "perhaps ") + odds + rough + " (" + Numbers.probability(p)
                + ", " + interval;
    }

    /** One for each kind of doubt, with the sentence of the first item that has it. */
    private static List<Finding.Concern> concerns(List<Item> doubted) {
        Map<String, Finding.Concern> concerns = new LinkedHashMap<>();
        for (Item item : doubted) {
            for (Doubt doubt : Doubts.of(item.doubts)) {
                concerns.computeIfAbsent(
                        doubt.code(), code -> new Finding.Concern(where(code, doubted), doubt.sentence(), code));
            }
        }
        return List.copyOf(concerns.values());
    }

    /** Names the items that have a kind of doubt. */
    private static String where(String code, List<Item> doubted) {
        List<Item> having = doubted.stream()
                .filter(item -> Doubts.of(item.doubts).stream().map(Doubt::code).anyMatch(code::equals))
                .toList();
        String others = names(having.subList(1, having.size())).replaceAll("thresholds? ", "");
        return having.get(0).name + (having.size() == 1 ? "" : " (and " + others + ")");
    }

    private static String names(List<Item> items) {
        String listed = items.stream().limit(NAMED).map(Item::name).collect(Collectors.joining(", "));
        return (listed.matches("threshold .*, threshold .*")
                        ? "thresholds " + listed.replace("threshold ", "")
                        : listed)
                + (items.size() > NAMED ? " and " + (items.size() - NAMED) + " more" : "");
    }
}
