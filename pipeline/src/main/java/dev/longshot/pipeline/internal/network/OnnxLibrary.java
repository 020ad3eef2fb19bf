package dev.longshot.pipeline.internal.network;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import dev.longshot.pipeline.internal.settings.Key;
import dev.longshot.pipeline.internal.support.OptionalPart;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.Buffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.jspecify.annotations.Nullable;

/**
 * ONNX Runtime, which no build fetches and no archive holds. Its one jar lies in the folder {@code onnx} beside Longshot's own or among the user's parts, has a
 * class loader of its own, and is called by reflection.
 */
final class OnnxLibrary {
    private static final String VERSION = OptionalPart.ONNX_VERSION;
    private static final String ARTIFACT = "com.microsoft.onnxruntime:onnxruntime:" + VERSION;
    private static final String JAR = "onnxruntime-" + VERSION + ".jar";

    /** The launcher in a checkout sets this property to the checkout's folder, where Maven may fetch the jar. */
    private static final String SOURCES = "longshot.sources";

    /** A process can load the native library only once. */
    private static @Nullable OnnxLibrary loaded;

    private final ClassLoader loader;
    private final Object environment;

    private OnnxLibrary(Path jar) throws IOException {
        silence();
        // The loader stays open for as long as the library is used, which is to the end.
        loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, ClassLoader.getPlatformClassLoader());
        environment = call(type("OrtEnvironment"), "getEnvironment", quiet());
        tell(environment, "setTelemetry", false);
    }

    /** @param key what is blamed if the jar is missing */
    static synchronized OnnxLibrary loaded(Key key, Consumer<String> notes) {
        if (loaded == null) {
            Path beside = OptionalPart.home().resolve("onnx").resolve(JAR);
            Path added = OptionalPart.ONNX.folder().resolve(JAR);
            Path jar = Files.exists(added) ? added : beside;
            String mend = OptionalPart.ONNX.mend();
            String sources = System.getProperty(SOURCES);
            if (Files.notExists(jar) && sources == null) {
                throw key.error("an ONNX file needs ONNX Runtime, which does not come with Longshot; " + mend);
            }
            try {
                if (sources != null && Files.notExists(jar)) {
                    notes.accept("Fetching ONNX Runtime, 54 MB, this once.");
                    fetch(Path.of(sources), jar);
                }
                loaded = new OnnxLibrary(jar);
            } catch (IOException | IllegalArgumentException e) {
                throw new IllegalStateException(
                        "ONNX Runtime could not be loaded (" + BatchNetwork.reason(e) + "); " + mend, e);
            }
        }
        return loaded;
    }

    /** A session that runs each call on the caller's thread alone. */
    Object session(Path file) {
        try (AutoCloseable options = (AutoCloseable)
                type("OrtSession$SessionOptions").getConstructor().newInstance()) {
            tell(options, "setIntraOpNumThreads", 1);
            tell(options, "setInterOpNumThreads", 1);
            tell(options, "setDeterministicCompute", true);
            tell(options, "setSessionLogLevel", quiet());
            return call(environment, "createSession", file.toString(), options);
        } catch (Exception e) {
            throw new IllegalArgumentException(
                    "it is not an ONNX file that ONNX Runtime " + VERSION + " can run: " + BatchNetwork.reason(e), e);
        }
    }

    /** The caller must close it. */
    AutoCloseable tensor(Buffer values, long[] shape) {
        return (AutoCloseable) call(type("OnnxTensor"), "createTensor", environment, values, shape);
    }

    /**
     * The result of an object's method, or of a class's static one.
     *
     * @throws IllegalArgumentException if it fails
     */
    static Object call(Object target, String method, Object... arguments) {
        return Objects.requireNonNull(tell(target, method, arguments));
    }

    private static @Nullable Object tell(Object target, String method, Object... arguments) {
        try {
            return target instanceof Class<?> type
                    ? MethodUtils.invokeStaticMethod(type, method, arguments)
                    : MethodUtils.invokeMethod(target, method, arguments);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(e);
        }
    }

    /** Its failures are reported as Longshot's own, so its log would only repeat them. */
    private Object quiet() {
        return call(type("OrtLoggingLevel"), "valueOf", "ORT_LOGGING_LEVEL_FATAL");
    }

    private Class<?> type(String name) {
        try {
            return loader.loadClass("ai.onnxruntime." + name);
        } catch (ClassNotFoundException e) {
            throw new IllegalArgumentException("its jar is damaged");
        }
    }

    /**
     * The native library starts its uploader unless it finds this variable, which Java itself cannot set. On Windows it has no uploader.
     */
    private static void silence() throws IOException {
        if (!Platform.isWindows()
                && NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                                .getFunction("setenv")
                                .invokeInt(new Object[] {"ORT_DISABLE_TELEMETRY", "1", 1})
                        != 0) {
            throw new IOException("its telemetry could not be turned off");
        }
    }

    /** Jobs that start together each fetch into a folder of their own, so none sees half a file. */
    private static void fetch(Path sources, Path jar) throws IOException {
        Path scratch = Files.createTempDirectory(Files.createDirectories(jar.resolveSibling("")), "fetching");
        try {
            Process maven = new ProcessBuilder(
                            "mvn",
                            "--batch-mode",
                            "--quiet",
                            "--non-recursive",
                            "dependency:copy",
                            "-Dartifact=" + ARTIFACT,
                            "-DoutputDirectory=" + scratch)
                    .directory(sources.toFile())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(maven.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
            if (maven.onExit().join().exitValue() != 0) {
                throw new IOException("Maven did not fetch it: " + said);
            }
            Files.move(scratch.resolve(JAR), jar, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            FileUtils.deleteQuietly(scratch.toFile());
        }
    }
}
