package dev.longshot.datasets.internal;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.RandomAccess;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.function.Uncheck;

/** The states of some runs of equal length: on the heap, or in a temporary file if they would fill much of it. */
public final class StateTable {
    private static final double HEAP_SHARE = 0.25;

    private final int runs;
    private final int times;
    private final int size;
    private final List<double[]> held = new ArrayList<>();

    /** Not a channel, which would close for good when a thread that reads it is interrupted. */
    private final Optional<RandomAccessFile> spilled;

    public StateTable(int runs, int times, int size, boolean spills) {
        this.runs = runs;
        this.times = times;
        this.size = size;
        spilled = spills ? Optional.of(Uncheck.get(StateTable::temporary)) : Optional.empty();
    }

    /**
     * One that keeps the states wherever there is room.
     *
     * @param refusal makes what is thrown, from its cause, if there is none
     */
    public static StateTable of(int runs, int times, int size, Function<String, RuntimeException> refusal) {
        double bytes = (double) Double.BYTES * runs * times * size;
        boolean spills = bytes > HEAP_SHARE * (double) Runtime.getRuntime().maxMemory();
        File folder = FileUtils.getTempDirectory();
        if (spills && bytes > (double) folder.getUsableSpace()) {
            throw refusal.apply(
                    "its states fit neither in memory nor in " + folder
                            + "; name a part of them, or a larger folder with -Djava.io.tmpdir (for the command, in LONGSHOT_JAVA_OPTS)");
        }
        return new StateTable(runs, times, size, spills);
    }

    /** Where the system allows it, the file has no name once it is open, so that not even a kill leaves it behind. */
    private static RandomAccessFile temporary() throws IOException {
        File file = Files.createTempFile("longshot-states", null).toFile();
        RandomAccessFile open = new RandomAccessFile(file, "rw");
        if (!file.delete()) {
            file.deleteOnExit();
        }
        return open;
    }

    /** Appends a state. The runs come one after another, and all of them before any state is read. */
    public void add(double[] state) {
        spilled.ifPresentOrElse(
                file -> {
                    ByteBuffer bytes = ByteBuffer.allocate(size * Double.BYTES);
                    bytes.asDoubleBuffer().put(state);
                    Uncheck.run(() -> file.write(bytes.array()));
                },
                () -> held.add(state));
    }

    public List<List<double[]>> runs() {
        return IntStream.range(0, runs).<List<double[]>>mapToObj(Run::new).toList();
    }

    private synchronized byte[] read(RandomAccessFile file, long index) throws IOException {
        byte[] bytes = new byte[size * Double.BYTES];
        file.seek(index * bytes.length);
        file.readFully(bytes);
        return bytes;
    }

    private final class Run extends AbstractList<double[]> implements RandomAccess {
        private final int run;

        Run(int run) {
            this.run = run;
        }

        @Override
        public double[] get(int time) {
            long index = (long) run * times + Objects.checkIndex(time, times);
            if (spilled.isEmpty()) {
                return held.get((int) index);
            }
            double[] state = new double[size];
            ByteBuffer.wrap(Uncheck.get(() -> read(spilled.get(), index)))
                    .asDoubleBuffer()
                    .get(state);
            return state;
        }

        @Override
        public int size() {
            return times;
        }
    }
}
