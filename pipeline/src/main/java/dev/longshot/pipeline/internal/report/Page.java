package dev.longshot.pipeline.internal.report;

import com.google.gson.JsonParseException;
import dev.longshot.datasets.DataFileException;
import dev.longshot.datasets.Npz;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A kind of report. Its content is stored beside it, so that it can be drawn again, also on a machine that has fonts. */
public enum Page {
    REPORT("report.html", "figures"),
    TRAINING("training.html", "training-figures"),
    PATHS("paths.html", "paths-figures");

    private static final String KIND = "report";
    private static final int FORMAT = 1;

    private final String file;
    private final String figures;

    Page(String file, String figures) {
        this.file = file;
        this.figures = figures;
    }

    public Path in(Path folder) {
        return folder.resolve(file);
    }

    public Path content(Path folder) {
        return folder.resolve(contentName());
    }

    String fileName() {
        return file;
    }

    String contentName() {
        return file + ".npz";
    }

    String figureName(String name) {
        return figures + "/" + name + ".svg";
    }

    /** Whether a file is one of its figures. */
    boolean shows(String name) {
        return name.startsWith(figures + "/");
    }

    /** The figures that can be drawn, the content and the page, by their names in a folder. */
    Map<String, AtomicFiles.Content> files(Report report, Terminal terminal) {
        Map<String, byte[]> drawings = draw(report.figures(), terminal);
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        drawings.forEach((name, svg) -> files.put(figureName(name), out -> out.write(svg)));
        files.put(contentName(), Npz.empty().stamp(KIND, FORMAT).put("json", Json.compact(report))::write);
        files.put(file, AtomicFiles.text(report.html(drawings)));
        return files;
    }

    /** The report that a folder holds, if it can be read. */
    Optional<Report> stored(Path folder) {
        try {
            return Optional.of(read(folder));
        } catch (DataFileException absent) {
            return Optional.empty();
        }
    }

    public Report read(Path folder) {
        Npz archive = Npz.read(content(folder)).expect(KIND, FORMAT);
        try {
            Report report = Json.read(archive.text("json"), Report.class);
            if (report.figures().stream().allMatch(figure -> figure.name().matches("[a-z-]+"))) {
                return report;
            }
        } catch (JsonParseException e) {
            throw archive.damaged("its content is not a report");
        }
        throw archive.damaged("a figure's name is not a plain word");
    }

    /** Java cannot draw on a machine without fonts, as compute nodes often are. That must not cost the numbers. */
    static Map<String, byte[]> draw(List<Figure> figures, Terminal terminal) {
        Map<String, byte[]> drawings = new LinkedHashMap<>();
        for (Figure figure : figures) {
            String failure = "the figure '" + figure.name() + "' could not be drawn (";
            Drawing drawing = figure.drawing();
            if (drawing == null) {
                terminal.warn(failure + figure.fault() + ")");
                continue;
            }
            try {
                drawings.put(figure.name(), Charts.svg(drawing));
            } catch (RuntimeException | LinkageError | InternalError e) {
                terminal.warn(
                        failure + e + "); Java needs fontconfig and a font. 'longshot report' draws a report again");
            }
        }
        return drawings;
    }
}
