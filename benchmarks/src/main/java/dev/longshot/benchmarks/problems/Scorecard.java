package dev.longshot.benchmarks.problems;

import dev.longshot.dynamics.Seed;
import dev.longshot.sampling.Estimate;
import dev.longshot.sampling.Workers;
import dev.longshot.sampling.auto.Answer;
import dev.longshot.sampling.auto.Estimator;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Runs the automatic choice on generated problems, and holds each estimate against its exact answer.
 *
 * <p>An estimate is <em>right</em> if it is reliable, its interval spans at most a factor of 3, and that interval holds the truth
 * once it is stretched by 15%. It is <em>wrong</em> if it is reliable and the stretched interval misses the truth.
 */
public record Scorecard(List<Scorecard.Row> rows) {
    private static final double STRETCH = 1.15;

    /**
     * One problem's answer.
     *
     * @param value the probability or the return time, whose interval follows
     * @param gain over Monte Carlo, by the stated error and with the set-up
     * @param details what is printed if it is not right
     */
    record Row(
            String kind,
            double truth,
            String method,
            boolean reliable,
            double value,
            double lower,
            double upper,
            double gain,
            String details) {
        boolean within(double stretch) {
            return lower / stretch <= truth && truth <= upper * stretch;
        }

        boolean covers() {
            return reliable && within(1);
        }

        boolean wrong() {
            return reliable && !within(STRETCH);
        }

        boolean right() {
            return reliable && !wrong() && upper <= 3 * lower;
        }

        /** By which it is off, from 1. */
        double factor() {
            return Math.max(value / truth, truth / value);
        }
    }

    /** The first problems of a seed, each with the usual budget. */
    public static Scorecard of(Seed seed, int count) {
        return new Scorecard(Workers.allCores().map(count, index -> {
            Problem problem = Problems.generate(seed.child(index));
            Answer answer = Estimator.auto(problem.simulator())
                    .workers(Workers.of(1))
                    .estimate(problem.event(), seed.child("estimate").child(index));
            Estimate found = answer.estimates().get(0);
            double steps = (double) (answer.estimatorSteps() + answer.setupSteps());
            double truth = problem.truth();
            double gain = truth
                    / Math.pow(found.standardError(), 2)
                    * problem.simulator().steps()
                    / steps;
            return new Row(
                    problem.kind(),
                    truth,
                    answer.method(),
                    found.reliable(),
                    found.probability(),
                    found.lower(),
                    found.upper(),
                    gain,
                    index + ", " + truth + ", " + problem.description() + " " + answer);
        }));
    }

    /** Takes a seed and a count. */
    public static void main(String[] args) {
        of(Seed.of(Long.parseLong(args[0])), Integer.parseInt(args[1])).print(Problems.KINDS);
    }

    /** Prints a line for each kind, and each estimate that is not right. */
    void print(List<String> kinds) {
        for (String kind : kinds) {
            List<Row> ofKind =
                    rows.stream().filter(row -> row.kind.equals(kind)).toList();
            System.out.println(kind + ": " + new Scorecard(ofKind).summary());
        }
        System.out.println("all: " + summary());
        rows.stream().filter(row -> !row.right()).forEach(row -> System.out.println(row.details));
    }

    long count(Predicate<Row> test) {
        return rows.stream().filter(test).count();
    }

    String summary() {
        return String.format(
                Locale.ROOT,
                "%d problems, %d right, %d wrong; of %d reliable, %d cover the truth, and the worst is off by a factor of %.2f; mean ratio %.3f; median gain %.2g; %s",
                rows.size(),
                count(Row::right),
                count(Row::wrong),
                count(Row::reliable),
                count(Row::covers),
                rows.stream()
                        .filter(Row::reliable)
                        .mapToDouble(Row::factor)
                        .max()
                        .orElse(1),
                rows.stream()
                        .mapToDouble(row -> row.value / row.truth)
                        .average()
                        .orElse(1),
                StatUtils.percentile(rows.stream().mapToDouble(Row::gain).toArray(), 50),
                rows.stream().collect(Collectors.groupingBy(Row::method, TreeMap::new, Collectors.counting())));
    }
}
