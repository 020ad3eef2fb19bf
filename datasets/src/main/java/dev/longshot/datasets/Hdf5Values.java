package dev.longshot.datasets;

import io.jhdf.api.Attribute;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import io.jhdf.object.message.FillValueMessage;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/** HDF5's types, attributes and fill values, in this package's terms. */
final class Hdf5Values {
    private Hdf5Values() {}

    /** Nothing for compounds, enumerations and the like, and for numbers whose bits are not laid out as usual. */
    static Optional<NumberType> type(DataType type) {
        int bits = Byte.SIZE * type.getSize();
        if (type instanceof FixedPoint integer && integer.getBitPrecision() == bits && integer.getBitOffset() == 0) {
            return NumberType.of(integer.isSigned() ? 'I' : 'U', type.getSize());
        }
        return type instanceof FloatingPoint real && real.getBitPrecision() == bits && isIeee(real)
                ? NumberType.of('F', type.getSize())
                : Optional.empty();
    }

    private static boolean isIeee(FloatingPoint real) {
        int exponentBits =
                switch (real.getSize()) {
                    case 2 -> 5;
                    case 4 -> 8;
                    default -> 11;
                };
        return real.getExponentSize() == exponentBits
                && real.getExponentBias() == (1 << (exponentBits - 1)) - 1
                && real.getMantissaLocation() == 0
                && real.getMantissaSize() == real.getBitPrecision() - exponentBits - 1;
    }

    static ByteOrder order(DataType type) {
        return type instanceof OrderedDataType ordered ? ordered.getByteOrder() : ByteOrder.LITTLE_ENDIAN;
    }

    static boolean isText(DataType type) {
        return type instanceof StringData
                || (type instanceof VariableLength variable && variable.isVariableLengthString());
    }

    /** The dataset's own fill value, unless that is 0, which data hold too; or else NetCDF's, in a file that it wrote. */
    static OptionalDouble fill(DatasetBase dataset, NumberType type, boolean netcdf) {
        return DoubleStream.concat(
                        dataset.getHeader().getMessagesOfType(FillValueMessage.class).stream()
                                .filter(FillValueMessage::isFillValueDefined)
                                .map(message -> message.getFillValue().slice().order(order(dataset.getDataType())))
                                .filter(bytes -> bytes.remaining() == type.width())
                                .mapToDouble(bytes -> type.get(bytes, 0))
                                .filter(fill -> fill != 0 && !(netcdf && type.width() == 1)),
                        netcdf ? type.netcdfFill().stream() : DoubleStream.empty())
                .findFirst();
    }

    static Attributes attributes(Map<String, Attribute> stored) {
        Map<String, Attributes.Value> found = new HashMap<>();
        stored.forEach((name, attribute) -> found.put(name, value(attribute)));
        return new Attributes(found);
    }

    private static Attributes.Value value(Attribute attribute) {
        if (attribute.isEmpty()) {
            return new Attributes.Text("");
        }
        DataType stored = attribute.getDataType();
        Optional<NumberType> type = type(stored);
        if (type.isPresent()) {
            return Attributes.Numbers.read(
                    type.get(),
                    attribute.getBuffer().slice().order(order(stored)),
                    Math.toIntExact(attribute.getSize()));
        }
        Object data = isText(stored) ? attribute.getData() : null;
        if (data instanceof String[] texts) {
            return new Attributes.Text(String.join(" ", texts));
        }
        return new Attributes.Text(data instanceof String text ? text : "");
    }
}
