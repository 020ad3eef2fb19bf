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

/** A kind of report. Its content is stored beside it, so that it can be drawn again. */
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

    /** Draws a chart on another thread, so that the code and the font for a report are loaded by the time that one is due. */
    public static void prepare() {
        double[] ends = {1, 2};
        Thread loader = new Thread(() -> Pictures.of(
                List.of(Figure.of(
                        "first",
                        "",
                        "",
                        () -> Plot.logarithmic("x", "y")
                                .line("line", ends, ends, Plot.BLUE)
                                .chart())),
                Terminal.silent()));
        loader.setDaemon(true);
        loader.start();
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

    /** The files of one figure. */
    List<String> figureNames(String name) {
        return List.of(figures + "/" + name + ".svg", figures + "/" + name + ".pdf");
    }

    /** Whether a file is one of its figures. */
    boolean shows(String name) {
        return name.startsWith(figures + "/");
    }

    /** The figures that can be drawn, the content and the page, by their names in a folder. */
    Map<String, AtomicFiles.Content> files(Report report, Terminal terminal) {
        Map<String, String> drawings = new LinkedHashMap<>();
        Map<String, AtomicFiles.Content> files = new LinkedHashMap<>();
        Pictures.of(report.figures(), terminal).forEach((name, picture) -> {
            drawings.put(name, picture.svg());
            files.put(figureNames(name).get(0), AtomicFiles.text(picture.svg()));
            files.put(figureNames(name).get(1), out -> out.write(picture.pdf()));
        });
        files.put(contentName(), Npz.empty().stamp(KIND, FORMAT).put("json", Json.compact(report))::write);
        files.put(file, AtomicFiles.text(new Html(report, drawings).page()));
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
            if (report.figures().stream().allMatch(figure -> figure.name().matches("[a-z0-9-]+"))) {
                return report;
            }
        } catch (JsonParseException e) {
            throw archive.damaged("its content is not a report");
        }
        throw archive.damaged("a figure's name is not a plain word");
    }
}
