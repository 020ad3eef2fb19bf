package dev.longshot.sampling.internal.plan;

import dev.longshot.sampling.BlowUpException;
import dev.longshot.sampling.internal.math.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import java.util.function.Supplier;

/**
 * The stages of a run, in their order and with their costs. Building a plan spends nothing. Each stage's result is handed
 * out as a supplier, which answers once {@link #run} has come that far; so a stage can read only what was planned before it.
 */
public final class Plan {
    /** One line of a plan. */
    public record Step(String stage, Cost cost, String work) {}

    private final List<Step> steps = new ArrayList<>();
    private final List<Runnable> actions = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private Optional<Allowance> allowance = Optional.empty();
    private BooleanSupplier wanted = () -> true;
    private int depth;
    private double reserved;
    private double outside;

    /**
     * How a plan stands to its budget, in trajectories.
     *
     * @param setUp what is expected before and beside the replicates
     * @param replicate what one replicate takes, with the checks that grow with it
     * @param most a bound on the whole run
     */
    public record Allowance(Budget budget, double setUp, double replicate, double most) {
        boolean sufficient() {
            return budget.trajectories() - setUp >= replicate;
        }
    }

    /** Adds work that is listed as a stage. Only {@link Estimation#stage} declares one. */
    <T> Supplier<T> stage(String name, Cost cost, String work, Supplier<T> action) {
        Cost listed = depth == 0 ? cost : cost.times(new Cost(1, 1, List.of("which methods are worth a trial")));
        steps.add(new Step(name, listed, work));
        return then(action);
    }

    /** Adds work that takes no solver steps. */
    public <T> Supplier<T> then(Supplier<T> action) {
        List<T> result = new ArrayList<>(1);
        BooleanSupplier condition = wanted;
        actions.add(() -> {
            if (condition.getAsBoolean()) {
                result.add(action.get());
            }
        });
        return () -> {
            if (result.isEmpty()) {
                throw new IllegalStateException("a result was asked for before its place in the plan");
            }
            return result.get(0);
        };
    }

    /**
     * Adds work that is done only if a condition holds when the run comes to it. Its cost counts as if it did. In an inherited run, it
     * is given up at a stage that the release did not have.
     */
    public <T> Supplier<Optional<T>> when(BooleanSupplier condition, Supplier<Supplier<T>> planning) {
        return conditional(condition, planning, false);
    }

    /** The same, but the rest of the work is also given up, with nothing for its result, if its own clones blow the system up. */
    public <T> Supplier<Optional<T>> attempt(BooleanSupplier condition, Supplier<Supplier<T>> planning) {
        return conditional(condition, planning, true);
    }

    private <T> Supplier<Optional<T>> conditional(
            BooleanSupplier condition, Supplier<Supplier<T>> planning, boolean mayBlowUp) {
        AtomicBoolean failed = new AtomicBoolean();
        BooleanSupplier outer = wanted;
        Supplier<Boolean> holds = then(condition::getAsBoolean);
        BooleanSupplier inner = () -> outer.getAsBoolean() && holds.get() && !failed.get();
        int first = actions.size();
        wanted = inner;
        depth++;
        Supplier<T> result = planning.get();
        depth--;
        wanted = outer;
        actions.subList(first, actions.size()).replaceAll(action -> () -> {
            try {
                action.run();
            } catch (NotInherited | BlowUpException e) {
                if (e instanceof BlowUpException && !mayBlowUp) {
                    throw e;
                }
                failed.set(true);
            }
        });
        return () -> inner.getAsBoolean() ? Optional.of(result.get()) : Optional.empty();
    }

    /** Plans some work and does it at once. It is for a run that has shown that it needs another plan. */
    public <T> T instead(Supplier<Supplier<T>> planning) {
        actions.clear();
        Supplier<T> result = planning.get();
        run();
        return result.get();
    }

    /** Holds this many trajectories of the budget back from the replicates, for a check that follows them. */
    public void reserve(double trajectories) {
        reserved = trajectories;
    }

    public double reserved() {
        return reserved;
    }

    /** Notes the most trajectories that are run outside the stages, to notice a changed model. */
    public void spendOutside(double trajectories) {
        outside = trajectories;
    }

    /** A small budget must cover those too. */
    public double spentOutside() {
        return outside;
    }

    /** Does all the work, once. */
    public void run() {
        List.copyOf(actions).forEach(Runnable::run);
    }

    public List<Step> steps() {
        return List.copyOf(steps);
    }

    /** The cost of all the steps so far. */
    public Cost cost() {
        Cost sum = steps.stream().map(Step::cost).reduce(Cost.NONE, Cost::plus);
        return allowance
                .map(within -> new Cost(sum.expected(), within.most(), sum.unknowns()))
                .orElse(sum);
    }

    /** Present if the replicates take what a budget leaves. */
    public Optional<Allowance> allowance() {
        return allowance;
    }

    /** Holds the plan to a budget. */
    public void allow(Allowance within) {
        allowance = Optional.of(within);
    }

    /** Notes something that the user must know of how the run went. */
    public void warn(String warning) {
        warnings.add(warning);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /**
     * Refuses a budget that the set-up and one replicate would exceed, and names the least that would do.
     *
     * @param replanned the plan for another budget, from which the pilot and the particles may follow; it may probe the system
     *     for what a cost depends on
     */
    public void requireBudget(LongFunction<Plan> replanned) {
        allowance.filter(within -> !within.sufficient()).ifPresent(given -> {
            Allowance own =
                    replanned.apply(given.budget().trajectories()).allowance.orElseThrow();
            Allowance enough = own;
            while (!enough.sufficient()) {
                long more = Math.max(
                        enough.budget().trajectories() + 1, (long) Math.ceil(enough.setUp() + enough.replicate()));
                enough = replanned.apply(more).allowance.orElseThrow();
            }
            if (!own.sufficient()) {
                String problem = "a budget of " + Numbers.count(own.budget().trajectories())
                        + " trajectories is too small: the set-up takes " + Numbers.count((long) Math.ceil(own.setUp()))
                        + " and one replicate " + Numbers.count((long) Math.ceil(own.replicate()))
                        + "; the least that would do is "
                        + Numbers.count(enough.budget().trajectories());
                throw given.budget().key().error(problem);
            }
        });
    }
}
