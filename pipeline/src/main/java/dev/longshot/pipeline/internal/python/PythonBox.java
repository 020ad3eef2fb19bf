package dev.longshot.pipeline.internal.python;

import dev.longshot.dynamics.Seed;
import dev.longshot.pipeline.internal.external.Evaluations;
import dev.longshot.pipeline.internal.external.Outputs;
import dev.longshot.pipeline.internal.external.Protocol;
import dev.longshot.pipeline.internal.report.Columns;
import dev.longshot.pipeline.internal.settings.Kind;
import dev.longshot.pipeline.internal.settings.Section;
import dev.longshot.pipeline.internal.support.Hashes;
import java.nio.file.Path;
import java.util.Arrays;

/** A black box that is a function in a Python program. An output that is not finite is a failed run, and {@link Evaluations} judges an exception. */
public record PythonBox(Link link, String name, Outputs outputs) implements Evaluations.Attempt {

    public static Evaluations.Source read(Section section, Columns inputs, Outputs outputs) {
        Link link = Link.open(section.key("type"));
        PythonBox box = new PythonBox(link, section.get("name", Kind.TEXT, "the function"), outputs);
        String code = Hashes.ofValues(link.describe().get(0));
        String fingerprint =
                outputs.mark(inputs.categories().isEmpty() ? code : Hashes.ofValues(code, inputs.categories()));
        return new Evaluations.Source(() -> box, fingerprint, 0, 1, "", "", Evaluations.replays(section));
    }

    @Override
    public boolean needsFolder() {
        return false;
    }

    @Override
    public double[] outputs(double[] inputs, Seed seed, Path folder) throws Protocol.Fault {
        double[] values = link.ask(Link.Verb.EVALUATE, outputs.count(), 0, inputs);
        double[] output = outputs.kept(values);
        if (!Double.isFinite(outputs.output(output))) {
            throw new Protocol.Fault(
                    name + " returned " + (values.length == 1 ? String.valueOf(values[0]) : Arrays.toString(values)));
        }
        return output;
    }
}
