package dev.longshot.datasets;

import io.jhdf.HdfFile;
import io.jhdf.Superblock;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.exceptions.UnsupportedHdfException;
import io.jhdf.links.ExternalLink;
import io.jhdf.object.message.DataTypeMessage;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.apache.commons.io.function.IOSupplier;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** The variables of an HDF5 file, which a NetCDF-4 file and a MATLAB 7.3 file also are. jhdf parses its structure. */
final class Hdf5 {
    /** How NetCDF-4 marks the empty dataset that stands for a dimension without a coordinate. */
    private static final String BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable";

    /** What NetCDF-4 puts before the name of a variable that shares it with a dimension, and is not its coordinate. */
    private static final String NO_COORDINATE = "_nc4_non_coord_";

    private final FileChannel channel;
    private final HdfFile file;
    private final Map<Long, Dataset> byAddress = new HashMap<>();
    private final Map<Long, Map<String, Attribute>> attributesByAddress = new HashMap<>();
    private final List<Node> leaves = new ArrayList<>();

    private Hdf5(FileChannel channel) {
        this.channel = channel;
        file = new HdfFile(channel);
    }

    /** The variables, in a file whose superblock starts at this byte. */
    static List<Variable> variables(FileChannel channel, long start) throws IOException {
        return guarded(() -> {
            long end = Superblock.readSuperblock(channel, start).getEndOfFileAddress();
            if (end > channel.size()) {
                throw new EOFException("it should have " + end + " bytes, and there are " + channel.size());
            }
            return new Hdf5(channel).list();
        });
    }

    /** Puts jhdf's failures into words. It meets damage with any unchecked exception, and a cycle with an overflow. */
    static <T> T guarded(IOSupplier<T> parsing) throws IOException {
        try {
            return parsing.get();
        } catch (RuntimeException | StackOverflowError e) {
            Throwable root = ExceptionUtils.getRootCause(e);
            if (root instanceof OutOfMemoryError full) {
                throw full;
            }
            if (root instanceof UnsupportedHdfException) {
                throw new IOException(
                        "it uses a part of HDF5 that cannot be read (" + root.getMessage()
                                + "); copy the variable to a new file with h5py's or netCDF4's default settings, without libver='latest'",
                        e);
            }
            throw new EOFException("its HDF5 structure cannot be read"
                    + (root instanceof HdfException ? ": " + root.getMessage() : ""));
        }
    }

    private List<Variable> list() {
        collect(file, new HashSet<>());
        boolean netcdf = attributesOf(file).containsKey("_NCProperties");
        List<Variable> variables = new ArrayList<>();
        for (Node leaf : leaves) {
            if (leaf instanceof DatasetBase dataset) {
                Attributes attributes = Hdf5Values.attributes(attributesOf(dataset));
                if (!attributes.text("NAME").startsWith(BARE_DIMENSION)) {
                    variables.add(variable(dataset, attributes, netcdf));
                }
            } else {
                // A stage is known by the hash of the file that was named, and would not notice a change in the other.
                Variable.Content link = new Variable.Unreadable("is a link to another file; give that file instead");
                variables.add(new Variable(nameOf(leaf), List.of(), Attributes.NONE, link));
            }
        }
        return variables;
    }

    /** Soft links only repeat what has a name already. MATLAB keeps its own records in groups that start with #. */
    private void collect(Group group, Set<Long> seen) {
        if (!seen.add(group.getAddress())) {
            return;
        }
        for (Node child : group) {
            if (child instanceof Dataset dataset) {
                byAddress.putIfAbsent(dataset.getAddress(), dataset);
                leaves.add(dataset);
            } else if (child instanceof ExternalLink) {
                leaves.add(child);
            } else if (child instanceof Group inner && !inner.getName().matches("#(refs|subsystem)#")) {
                collect(inner, seen);
            }
        }
    }

    private Variable variable(DatasetBase dataset, Attributes attributes, boolean netcdf) {
        List<Variable.Dimension> dimensions = new ArrayList<>();
        long[] lengths = dataset.getDimensionsAsLong();
        for (int axis = 0; axis < lengths.length; axis++) {
            dimensions.add(dimension(dataset, attributes, axis, lengths[axis]));
        }
        // MATLAB stores its first axis fastest, and so lists the axes backwards.
        String matlabClass = attributes.text("MATLAB_class");
        boolean transposed = !matlabClass.isEmpty();
        if (transposed) {
            Collections.reverse(dimensions);
        }
        Optional<NumberType> type = Hdf5Values.type(dataset.getDataType());
        Variable.Content content;
        if (dataset.getHeader().getMessageOfType(DataTypeMessage.class).isMessageShared()) {
            // jhdf takes the reference to such a type for the type itself.
            content = new Variable.Unreadable(
                    "has a type that the file defines; save it with a plain type, such as float");
        } else if (Hdf5Values.isText(dataset.getDataType()) || matlabClass.equals("char")) {
            content = new Variable.Text();
        } else if (dataset.getSize() == 0 || attributes.get("MATLAB_empty").isPresent()) {
            content = new Variable.Unreadable("is empty");
        } else if (type.isEmpty()) {
            content = new Variable.Unreadable("does not hold plain real numbers; save it after .astype(float)");
        } else {
            OptionalDouble fill = Hdf5Values.fill(dataset, type.get(), netcdf);
            content = new Variable.Numbers(type.get(), Hdf5Values.order(dataset.getDataType()), fill, () -> {
                Chunks stored = guarded(() -> Hdf5Chunks.of(channel, file.getHdfBackingStorage(), dataset));
                return transposed ? new Chunks.Transposed(stored) : stored;
            });
        }

        return new Variable(nameOf(dataset).replace(NO_COORDINATE, ""), dimensions, attributes, content);
    }

    /** An axis is named by its label, or else by the scale that is attached to it. A scale is its own axis. */
    private Variable.Dimension dimension(Dataset dataset, Attributes attributes, int axis, long length) {
        String label = perAxis(dataset, "DIMENSION_LABELS", axis) instanceof String text ? text : "";
        Dataset scale = null;
        if (perAxis(dataset, "DIMENSION_LIST", axis) instanceof long[] addresses && addresses.length > 0) {
            scale = byAddress.get(addresses[0]);
        } else if (attributes.text("CLASS").equals("DIMENSION_SCALE") && dataset.getDimensionsAsLong().length == 1) {
            scale = dataset;
        }
        if (scale == null) {
            return label.isEmpty()
                    ? Variable.Dimension.unnamed(length)
                    : new Variable.Dimension(label, Variable.groupOf(nameOf(dataset)) + label, length);
        }
        String title = Hdf5Values.attributes(attributesOf(scale)).text("NAME");
        if (title.startsWith(BARE_DIMENSION)) {
            // No variable's name ends in a slash, so one that merely shares the name is not taken for the coordinate.
            return new Variable.Dimension(scale.getName(), nameOf(scale) + "/", length);
        }
        String name = Role.of(title) == Role.UNKNOWN ? scale.getName() : title;
        return new Variable.Dimension(label.isEmpty() ? name : label, nameOf(scale), length);
    }

    private @Nullable Object perAxis(Dataset dataset, String name, int axis) {
        Attribute attribute = attributesOf(dataset).get(name);
        return attribute != null && attribute.getData() instanceof Object[] entries && axis < entries.length
                ? entries[axis]
                : null;
    }

    private Map<String, Attribute> attributesOf(Node node) {
        return attributesByAddress.computeIfAbsent(
                node.getAddress(), unused -> Hdf5AttributeHeap.attributes(file.getHdfBackingStorage(), node));
    }

    private static String nameOf(Node node) {
        return node.getPath().substring(1);
    }
}
