package dev.longshot.pipeline.internal.design;

import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.RunTable;
import dev.longshot.pipeline.internal.config.FidelityConfig;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Numbers the fidelities in a table. Unless the configuration lists them, any value beside the target is one. */
final class FidelityCoding implements RunTable.Coding {
    private final FidelityConfig config;
    private final List<String> seen;

    FidelityCoding(FidelityConfig config) {
        this.config = config;
        seen = new ArrayList<>(config.levels());
    }

    String column() {
        return config.column();
    }

    @Override
    public OptionalDouble code(String cell) {
        OptionalDouble known = RunTable.Coding.of(seen).code(cell);
        if (known.isPresent() || config.listed() || cell.matches("(?i)nan|n/?a|null|none|#.*|[-?]+")) {
            return known;
        }
        seen.add(cell);
        return OptionalDouble.of(seen.size() - 1);
    }

    @Override
    public String expected() {
        return config.listed()
                ? "one of the fidelities in the configuration, " + String.join(", ", seen)
                : "a fidelity";
    }

    /** The fidelities that some runs have, whose points are numbered again in place. A row that was no run may have had another. */
    FidelityConfig settle(Path file, double[][] points) {
        if (config.listed()) {
            return config;
        }
        List<Integer> used = Stream.concat(
                        Stream.of(0), Arrays.stream(points).map(point -> (int) point[point.length - 1]))
                .distinct()
                .sorted()
                .toList();
        List<String> levels = used.stream().map(seen::get).toList();
        if (levels.size() > FidelityConfig.MOST
                || (points.length > 0 && Arrays.stream(points).noneMatch(point -> point[point.length - 1] == 0))) {
            throw new DataFileException(
                    file,
                    "column '" + column() + "' has the fidelities "
                            + StringUtils.abbreviate(String.join(", ", levels.subList(1, levels.size())), 200)
                            + ", but there must be runs at the target, "
                            + levels.get(0) + ", and at most " + (FidelityConfig.MOST - 1) + " others");
        }
        Arrays.stream(points).forEach(point -> point[point.length - 1] = used.indexOf((int) point[point.length - 1]));
        return config.with(levels);
    }
}
