package dev.longshot.datasets;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;

/**
 * What a variable's stored numbers mean, by the conventions of NetCDF: value = stored × {@code scale_factor} + {@code add_offset}, unless an attribute marks the stored number as missing.
 */
final class Unpacking {
    private final Hyperslab selection;
    private final NumberType type;
    private final boolean madeUnsigned;
    private final boolean packed;
    private final double scale;
    private final double offset;
    private final List<Gap> gaps = new ArrayList<>();

    /** A test of stored numbers, and what those that meet it are in words. */
    private record Gap(DoublePredicate holds, String reason) {}

    Unpacking(Hyperslab selection, Variable.Numbers stored) {
        this.selection = selection;
        Attributes attributes = selection.variable().attributes();
        type = attributes.text("_Unsigned").equalsIgnoreCase("true")
                ? stored.type().unsigned()
                : stored.type();
        madeUnsigned = type != stored.type();
        scale = numbers("scale_factor", 1).map(found -> found.values()[0]).orElse(1.0);
        offset = numbers("add_offset", 1).map(found -> found.values()[0]).orElse(0.0);
        packed = scale != 1 || offset != 0;
        if (!Double.isFinite(scale) || !Double.isFinite(offset)) {
            throw selection.refusal("has a scale_factor or an add_offset that is not finite");
        }
        for (String name : List.of("_FillValue", "missing_value")) {
            numbers(name, 0).ifPresent(marks -> addMarks(name, marks));
        }
        // Read without its sign, the default fill lies in the middle of the range, among true values.
        if (attributes.get("_FillValue").isEmpty() && !madeUnsigned) {
            stored.fill()
                    .ifPresent(fill -> gaps.add(
                            new Gap(number -> number == fill, "is the fill value for what was never written")));
        }
        if (type == NumberType.I8) {
            gaps.add(new Gap(number -> number == (double) Long.MIN_VALUE, "is NumPy's mark for a missing time"));
        }
        numbers("valid_min", 1).ifPresent(limit -> addLimit("below its valid_min", limit, 0, -1));
        numbers("valid_max", 1).ifPresent(limit -> addLimit("above its valid_max", limit, 0, 1));
        numbers("valid_range", 2).ifPresent(limits -> {
            addLimit("below its valid_range", limits, 0, -1);
            addLimit("above its valid_range", limits, 1, 1);
        });
    }

    NumberType type() {
        return type;
    }

    /** The value, which is not finite if it is missing. */
    double value(double stored) {
        for (int i = 0; i < gaps.size(); i++) {
            if (gaps.get(i).holds().test(stored)) {
                return Double.NaN;
            }
        }
        return unpacked(stored);
    }

    /** Why a stored number has no finite value. */
    String reason(double stored) {
        return gaps.stream()
                .filter(gap -> gap.holds().test(stored))
                .findFirst()
                .map(gap -> "the stored " + HistoryFile.plain(stored) + " " + gap.reason())
                .orElse("it holds " + unpacked(stored));
    }

    private double unpacked(double stored) {
        return packed ? stored * scale + offset : stored;
    }

    private void addMarks(String name, Attributes.Numbers marks) {
        // 1e20 in single precision is not 1e20 in double, and writers mix the two.
        boolean single = type == NumberType.F4 || (type == NumberType.F8 && marks.type() == NumberType.F4);
        for (double mark : marks.values()) {
            double meant = asStored(marks.type(), mark);
            gaps.add(new Gap(number -> single ? (float) number == (float) meant : number == meant, "is its " + name));
            if (isUnpacked(marks.type())) {
                gaps.add(new Gap(number -> (float) unpacked(number) == (float) mark, "unpacks to its " + name));
            }
        }
    }

    private void addLimit(String where, Attributes.Numbers limits, int index, int side) {
        double limit = asStored(limits.type(), limits.values()[index]);
        // Packing rounds a value at the limit by up to half a step.
        DoublePredicate beyond = areUnpacked(limits)
                ? number -> side * (unpacked(number) - limit) > Math.abs(scale) / 2
                : number -> side * (number - limit) > 0;
        gaps.add(new Gap(beyond, "is " + where));
    }

    /**
     * By the CF conventions, limits are stored numbers. Floating ones are unpacked values only if they could not be stored; or if, as in the
     * NCEP reanalysis, they are a range that packs into much of the type's own.
     */
    private boolean areUnpacked(Attributes.Numbers limits) {
        DoublePredicate storable = number -> number >= type.least() - 1 && number <= type.least() + type.span();
        double[] given = limits.values();
        double[] stored =
                Arrays.stream(given).map(limit -> (limit - offset) / scale).toArray();
        boolean fills = given.length == 2
                && Math.abs(scale) < 0.1
                && Arrays.stream(stored).allMatch(storable)
                && Math.abs(stored[1] - stored[0]) > type.span() / 4;
        return isUnpacked(limits.type())
                && (fills || !Arrays.stream(given).allMatch(storable.and(limit -> limit == Math.rint(limit))));
    }

    /** Marks should be stored numbers, but a floating one beside packed integers may be an unpacked value. */
    private boolean isUnpacked(NumberType written) {
        return packed && written.floating() && !type.floating();
    }

    private double asStored(NumberType written, double number) {
        if (madeUnsigned && !written.floating() && number < 0) {
            return number + Math.scalb(1.0, Byte.SIZE * type.width());
        }
        return type == NumberType.F4 ? (float) number : number;
    }

    /** An attribute of this many numbers, or of any count if that is 0. Some writers spell a number as text. */
    private Optional<Attributes.Numbers> numbers(String name, int count) {
        Attributes attributes = selection.variable().attributes();
        return attributes.get(name).map(value -> {
            Attributes.Numbers numbers = value instanceof Attributes.Numbers given
                    ? given
                    : new Attributes.Numbers(NumberType.F8, spelled(attributes.text(name)));
            if (numbers.values().length == 0 || (count > 0 && numbers.values().length != count)) {
                throw selection.refusal("has an attribute " + name + " that is not "
                        + (count == 2 ? "two numbers" : "a number") + "; correct it or remove it");
            }
            return numbers;
        });
    }

    private static double[] spelled(String text) {
        try {
            return new double[] {text.equalsIgnoreCase("nan") ? Double.NaN : Double.parseDouble(text)};
        } catch (NumberFormatException noNumber) {
            return new double[0];
        }
    }
}
