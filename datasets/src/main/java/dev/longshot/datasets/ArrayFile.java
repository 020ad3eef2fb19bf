package dev.longshot.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** One array from a .npy or .npz file. The kind is told from the content. */
final class ArrayFile {
    /** The array as it is read, and the rows or columns that it is cut into. */
    private static final int COPIES = 2;

    private ArrayFile() {}

    /** The array, or nothing if the file is of neither kind. A name is needed only for an archive of several. */
    static Optional<NumericArray> read(Path file, @Nullable String arrayName) {
        if (isZip(file) && !Workbook.is(file)) {
            String name = choose(file, Npz.arrayNames(file), arrayName);
            return Optional.of(Npz.read(file, name::equals, COPIES).array(name));
        }
        if (arrayName != null) {
            throw new DataFileException(
                    file, "an array was named, but this is not a .npz archive, nor an HDF5 or NetCDF file");
        }
        boolean npy = Npy.opensWithMagic(start(file))
                || file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
        return npy ? Optional.of(Npy.read(file, COPIES)) : Optional.empty();
    }

    static boolean isZip(Path file) {
        byte[] start = start(file);
        return start.length > 2 && start[0] == 'P' && start[1] == 'K' && start[2] < ' ';
    }

    static List<? extends ZipEntry> entries(ZipFile zip) throws ZipException {
        try {
            return zip.stream().toList();
        } catch (IllegalArgumentException undecodable) {
            throw new ZipException("its list of entries cannot be read");
        }
    }

    static byte[] start(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(8);
        } catch (IOException e) {
            throw new DataFileException(file, e);
        }
    }

    private static String choose(Path file, List<String> names, @Nullable String wanted) {
        if (names.isEmpty()) {
            throw new DataFileException(
                    file, "this archive holds no NumPy array; if it is a workbook, save it as .xlsx or CSV");
        }
        if (wanted == null && names.size() > 1) {
            throw new DataFileException(
                    file, "it holds the arrays " + names + "; name the one that is meant, or save it alone");
        }
        if (wanted != null && !names.contains(wanted)) {
            throw new DataFileException(file, "it has no array '" + wanted + "', only " + names);
        }
        return wanted == null ? names.get(0) : wanted;
    }
}
