package dev.longshot.datasets;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;

/** How a file stores a real number, by NumPy's codes: floating, signed or unsigned, and the width in bytes. */
enum NumberType {
    F2,
    F4,
    F8,
    I1,
    I2,
    I4,
    I8,
    U1,
    U2,
    U4,
    U8;

    private final int width = name().charAt(1) - '0';

    /** The type of this kind, F, I or U, if there is one of this width. */
    static Optional<NumberType> of(char kind, int width) {
        return Arrays.stream(values())
                .filter(type -> type.name().equals("" + kind + width))
                .findFirst();
    }

    int width() {
        return width;
    }

    boolean floating() {
        return this == F2 || this == F4 || this == F8;
    }

    /** The type that reads a signed integer's bits without a sign. Any other type stays. */
    NumberType unsigned() {
        return floating() ? this : of('U', width).orElseThrow();
    }

    /** The number at an index, in the buffer's byte order. Integers beyond 2⁵³ are rounded. */
    double get(ByteBuffer bytes, int index) {
        int at = index * width;
        return switch (this) {
            case F2 -> halfPrecision(bytes.getShort(at));
            case F4 -> bytes.getFloat(at);
            case F8 -> bytes.getDouble(at);
            case I1 -> bytes.get(at);
            case I2 -> bytes.getShort(at);
            case I4 -> bytes.getInt(at);
            case I8 -> (double) bytes.getLong(at);
            case U1 -> Byte.toUnsignedInt(bytes.get(at));
            case U2 -> Short.toUnsignedInt(bytes.getShort(at));
            case U4 -> (double) Integer.toUnsignedLong(bytes.getInt(at));
            case U8 -> Double.parseDouble(Long.toUnsignedString(bytes.getLong(at)));
        };
    }

    /** What NetCDF leaves where nothing was written, unless the variable has a fill value of its own. In a byte, every value is data. */
    OptionalDouble netcdfFill() {
        return switch (this) {
            case F2, I1, U1 -> OptionalDouble.empty();
            case F4, F8 -> OptionalDouble.of(0x1.ep122);
            case I2, I4, I8 -> OptionalDouble.of(least() + 1);
            case U2, U4, U8 -> OptionalDouble.of(least() + span() - 1);
        };
    }

    /** How many values an integer type has. */
    double span() {
        return Math.scalb(1.0, Byte.SIZE * width);
    }

    /** The least of them. */
    double least() {
        return this == unsigned() ? 0 : -span() / 2;
    }

    private static double halfPrecision(short bits) {
        int exponent = bits >> 10 & 0x1f;
        int fraction = bits & 0x3ff;
        double magnitude =
                switch (exponent) {
                    case 0 -> Math.scalb((double) fraction, -24);
                    case 0x1f -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
                    default -> Math.scalb(1024.0 + fraction, exponent - 25);
                };
        return bits < 0 ? -magnitude : magnitude;
    }
}
