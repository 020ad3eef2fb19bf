package dev.longshot.pipeline.internal.support;

import java.nio.file.Path;
import java.util.Locale;

/** What Longshot fetches only on request. Each has a folder of its own name among {@link #folder the user's parts}. */
public enum OptionalPart {
    SPARK,
    PYTORCH,
    CUDA,
    ONNX;

    /** Before this changes, see in the new jar's Privacy.md that its telemetry can still be turned off as it is. */
    public static final String ONNX_VERSION = "1.29.0";

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The command that adds it, for a message. */
    public String mend() {
        return "run 'longshot add " + word() + "'";
    }

    /** The launcher names the folder of all the parts. Without it, they lie beside Longshot's own jar. */
    public Path folder() {
        String parts = System.getProperty("longshot.parts");
        return (parts == null ? home() : Path.of(parts)).resolve(word());
    }

    /** The folder that holds Longshot's own jar. */
    public static Path home() {
        return Resources.jarOf(OptionalPart.class).resolveSibling("");
    }
}
