package dev.longshot.pipeline.internal.config;

import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.dynamics.Model;
import dev.longshot.dynamics.StateShape;
import dev.longshot.pipeline.internal.external.ArrayProcess;
import dev.longshot.pipeline.internal.external.ChildPool;
import dev.longshot.pipeline.internal.external.Program;
import dev.longshot.pipeline.internal.external.RestartProcess;
import dev.longshot.pipeline.internal.external.ScratchFolder;
import dev.longshot.pipeline.internal.jobs.JobSimulator;
import dev.longshot.pipeline.internal.python.PythonModel;
import dev.longshot.pipeline.internal.settings.InputFile;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.BadInputException;
import dev.longshot.pipeline.internal.support.Hashes;
import java.lang.reflect.InvocationTargetException;
import java.net.MalformedURLException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Reads a {@code system} that is the user's own program, Python model or Java class. */
final class ExternalSystems {
    /** The keys that only these systems have. */
    static final List<String> KEYS = List.of(
            "command",
            "directory",
            "files",
            "timeout",
            "retries",
            "batch",
            "scratch",
            "jar",
            "class",
            "name",
            "replay");

    private static final double TIMEOUT = 600;
    private static final int ARRAY_BATCH = 256;

    /** A batch of restart files is on the disk twice while it advances. */
    private static final int FILE_BATCH = 4;

    /** The values in one request. */
    private static final int MAX_VALUES = 1 << 20;

    private ExternalSystems() {}

    static SystemConfig process(Section section, boolean emulator) {
        Program program = Program.read(section, TIMEOUT);
        ScratchFolder scratch = new ScratchFolder(
                section.optional("scratch", Kind.FILE).orElse(Path.of(System.getProperty("java.io.tmpdir"))));
        ChildPool children = new ChildPool(program, scratch.path());
        int dimension = children.greeting().dimension();
        int usual = dimension == 0 ? FILE_BATCH : Math.max(1, Math.min(ARRAY_BATCH, MAX_VALUES / dimension));
        int batch = section.get("batch", Kind.count(1, 100_000), usual);
        Optional<StateShape> shape;
        try {
            shape = ShapeConfig.read(section, dimension, children.greeting().symmetry());
        } catch (BadInputException unfit) {
            children.close();
            throw unfit;
        }
        ArraySimulator simulator = dimension == 0
                ? new RestartProcess(children, batch, scratch)
                : new ArrayProcess(children, batch, emulator, shape);
        String states = dimension == 0 ? "restart files" : "dimension " + dimension;
        String equations = "process (" + String.join(" ", program.arguments()) + "; " + states + ")";
        String rest = Hashes.ofValues(program.fingerprint(), children.greeting(), batch);
        return SystemConfig.external(
                simulator, equations, rest, program.files(), program.key(), outside(program.found(), section));
    }

    /** Its jobs may wait in a queue, so none is spent on noticing a change. */
    static SystemConfig jobs(Section section) {
        JobSimulator jobs = new JobSimulator(section);
        Program program = jobs.program();
        return SystemConfig.external(
                jobs,
                "jobs (" + String.join(" ", program.arguments()) + ")",
                jobs.fingerprint(),
                program.files(),
                program.key(),
                new SystemConfig.Outside(program.found(), false));
    }

    static SystemConfig python(Section section) {
        PythonModel model = new PythonModel(
                section, greeting -> ShapeConfig.read(section, greeting.dimension(), greeting.symmetry()));
        String equations = "python (" + model.name() + "; dimension " + model.dimension() + ")";
        return SystemConfig.external(
                model, equations, model.fingerprint(), List.of(), section.key("type"), outside("", section));
    }

    static SystemConfig java(Section section) {
        InputFile jar = section.file("jar")
                .orElseThrow(() ->
                        section.key("jar").error("this is missing; give the path of the jar that holds the class"));
        String name = section.required("class", Kind.TEXT);
        Map<String, Double> parameters = EquationsConfig.parameters(section);
        Key key = section.key("class");
        List<Path> paths = section.has("files") ? section.list("files", Kind.FILE) : List.of();
        List<InputFile> listed = paths.stream()
                .map(file -> InputFile.of(section.key("files"), file))
                .toList();
        ClassPath libraries = ClassPath.of(jar, section.required("jar", Kind.FILE), section);
        try {
            // The loader stays open for as long as the class is used, which is to the end.
            Class<?> type = Class.forName(
                    name, true, new URLClassLoader(libraries.urls(), ExternalSystems.class.getClassLoader()));
            if (!ArraySimulator.class.isAssignableFrom(type)) {
                throw key.error(
                        name + " must implement " + Model.class.getName() + " or " + ArraySimulator.class.getName());
            }
            ArraySimulator simulator = (ArraySimulator)
                    (parameters.isEmpty()
                            ? type.getConstructor().newInstance()
                            : type.getConstructor(Map.class).newInstance(Map.copyOf(parameters)));
            if (simulator.steps() < 1 || !(simulator.timeStep() > 0) || simulator.dimension() < 1) {
                throw key.error("its steps, time step and dimension must all be positive");
            }
            String equations = "java (" + name + (parameters.isEmpty() ? "" : " " + parameters) + "; dimension "
                    + simulator.dimension() + ")";
            List<String> hashes = listed.stream().map(InputFile::sha256).toList();
            String rest = listed.isEmpty() ? jar.sha256() : Hashes.ofValues(jar.sha256(), hashes);
            List<InputFile> files = Stream.of(List.of(jar), libraries.jars(), listed)
                    .flatMap(List::stream)
                    .toList();
            return SystemConfig.external(
                    shaped(simulator, section), equations, rest, files, key, outside(libraries.hash(), section));
        } catch (ClassNotFoundException e) {
            throw key.error(jar.path() + " has no class " + name + "; give its full name, with its package");
        } catch (NoSuchMethodException | IllegalAccessException | InstantiationException e) {
            throw key.error(name + " must be public and not abstract, with a public constructor that takes "
                    + (parameters.isEmpty() ? "nothing" : "a Map<String, Double> of the parameters"));
        } catch (InvocationTargetException | MalformedURLException | LinkageError e) {
            throw key.error(name + " could not be loaded: " + ExceptionUtils.getRootCauseMessage(e));
        }
    }

    private static ArraySimulator shaped(ArraySimulator own, Section section) {

        return ShapeConfig.read(section, own.dimension(), own.symmetry())
                .map(shape -> ShapeConfig.shaped(own, shape))
                .orElse(own);
    }

    private static SystemConfig.Outside outside(String loaded, Section section) {
        return new SystemConfig.Outside(
                loaded, section.optional("replay", Kind.SWITCH).orElse(true));
    }
}
