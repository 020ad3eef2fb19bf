package dev.longshot.pipeline.internal.report;

import com.google.gson.JsonParseException;
import dev.longshot.datasets.Npz;
import dev.longshot.pipeline.internal.support.AtomicFiles;
import dev.longshot.pipeline.internal.support.Json;
import dev.longshot.pipeline.internal.support.Terminal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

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
        return folder.resolve(file + ".npz");
    }

    Path figure(Path folder, String name) {
        return folder.resolve(figures).resolve(name + ".svg");
    }

    /** Adds the page, its figures and its content to a set of files, and says which figures could be drawn. */
    public Set<String> addTo(AtomicFiles files, Report report, RunFolder folder) {
        Map<String, byte[]> drawings = draw(report.figures(), folder.terminal());
        drawings.forEach((name, svg) -> files.add(figure(folder.path(), name), out -> out.write(svg)));
        files.add(content(folder.path()), Npz.empty().stamp(KIND, FORMAT).put("json", Json.compact(report))::write)
                .add(in(folder.path()), report.html(drawings));
        return drawings.keySet();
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
