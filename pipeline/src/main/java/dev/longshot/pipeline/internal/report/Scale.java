package dev.longshot.pipeline.internal.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * One axis of a chart: the values that it spans, and its labels. On a logarithmic one, all of these are exponents of ten.
 *
 * @param low the value at its start
 */
record Scale(double low, double high, boolean logarithmic, List<Scale.Tick> ticks) {
    private static final double MARGIN = 0.04;
    private static final int MOST_TICKS = 7;

    /** Numbers with more characters than this are given as a multiple of a power of ten. */
    private static final int LONGEST_PLAIN = 7;

    /** A label, which may end in an exponent. */
    record Tick(double at, String text, String exponent) {
        /** In characters. */
        double length() {
            return text.length() + Chart.SMALL * exponent.length();
        }
    }

    /** An axis that holds these values, which are finite. */
    static Scale linear(DoubleSummaryStatistics values, boolean fromZero) {
        double least = values.getCount() == 0 ? 0 : fromZero ? Math.min(0, values.getMin()) : values.getMin();
        double most = values.getCount() == 0 ? 1 : values.getMax();
        double size = Math.max(Math.abs(least), Math.abs(most));
        double margin = most - least > 1e-12 * size ? MARGIN * (most - least) : size == 0 ? 1 : 0.1 * size;
        double low = fromZero && least == 0 ? 0 : least - margin;
        double high = most + margin;
        List<Tick> ticks = ticks(low, high, MOST_TICKS);
        // Long labels need more room each.
        return new Scale(
                low, high, false, ticks.stream().anyMatch(tick -> tick.length() > 6) ? ticks(low, high, 5) : ticks);
    }

    /** An axis that holds these exponents. A short one is also labelled at 2 and 5, and reaches to the next such label. */
    static Scale logarithmic(DoubleSummaryStatistics exponents) {
        double least = exponents.getCount() == 0 ? 0 : exponents.getMin();
        double most = exponents.getCount() == 0 ? 0 : exponents.getMax();
        if (most - least < 2) {
            return shortLogarithmic(least, most);
        }
        int first = (int) Math.ceil(least);
        int last = (int) Math.floor(most);
        int stride = (last - first) / MOST_TICKS + 1;
        List<Tick> ticks = IntStream.rangeClosed(first, last)
                .filter(power -> power % stride == 0)
                .mapToObj(power -> multiple(1, power))
                .toList();
        return new Scale(least - MARGIN * (most - least), most + MARGIN * (most - least), true, ticks);
    }

    /** How far along the axis a value lies, from 0 to 1. */
    double share(double value) {
        return position(logarithmic ? Math.log10(value) : value);
    }

    /** The same for a tick's place. */
    double position(double at) {
        return (at - low) / (high - low);
    }

    /** In characters. */
    double longestLabel() {
        return ticks.stream().mapToDouble(Tick::length).max().orElse(0);
    }

    private static Scale shortLogarithmic(double least, double most) {
        List<Tick> near = IntStream.rangeClosed((int) Math.floor(least) - 1, (int) Math.ceil(most) + 1)
                .boxed()
                .flatMap(power -> Stream.of(1, 2, 5).map(digit -> multiple(digit, power)))
                .toList();
        int first = (int) near.stream().filter(tick -> tick.at <= least).count() - 1;
        int last = Math.max(
                first + 1, (int) near.stream().filter(tick -> tick.at < most).count());
        double margin = MARGIN * (near.get(last).at - near.get(first).at);
        return new Scale(near.get(first).at - margin, near.get(last).at + margin, true, near.subList(first, last + 1));
    }

    private static Tick multiple(int digit, int power) {
        double at = power + Math.log10(digit);
        return power >= -1 && power <= 2
                ? new Tick(
                        at, BigDecimal.valueOf(digit).scaleByPowerOfTen(power).toPlainString(), "")
                : new Tick(at, digit == 1 ? "10" : digit + "×10", signed(String.valueOf(power)));
    }

    private static List<Tick> ticks(double low, double high, int most) {
        double rough = (high - low) / most;
        int power = (int) Math.floor(Math.log10(rough));
        BigDecimal step = IntStream.of(1, 2, 5, 10)
                .mapToObj(digit -> BigDecimal.valueOf(digit).scaleByPowerOfTen(power))
                .filter(round -> round.doubleValue() >= rough)
                .findFirst()
                .orElseThrow()
                .stripTrailingZeros();
        List<BigDecimal> values = LongStream.rangeClosed(
                        (long) Math.ceil(low / step.doubleValue()), (long) Math.floor(high / step.doubleValue()))
                .mapToObj(count -> step.multiply(BigDecimal.valueOf(count)))
                .toList();
        int exponent = (int) Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
        boolean plain = Math.abs(exponent) < 3
                || values.stream().allMatch(value -> value.abs().toPlainString().length() < LONGEST_PLAIN);
        List<Tick> ticks = new ArrayList<>();
        for (BigDecimal value : values) {
            if (plain || value.signum() == 0) {
                ticks.add(new Tick(value.doubleValue(), value.signum() == 0 ? "0" : signed(value.toPlainString()), ""));
            } else {
                String digits = signed(value.scaleByPowerOfTen(-exponent).toPlainString());
                ticks.add(new Tick(value.doubleValue(), digits + "×10", signed(String.valueOf(exponent))));
            }
        }
        return ticks;
    }

    private static String signed(String number) {
        return number.replace('-', '−');
    }
}
