package dev.longshot.pipeline.internal.external;

import dev.longshot.dynamics.Guide;
import java.util.List;

/** A program's scores or forecasts, by the request {@code guide}. */
record ProgramGuide(ProcessSimulator program, Protocol.Guidance offered) implements Guide {

    @Override
    public Kind guideKind() {
        return offered.kind();
    }

    @Override
    public double guide(double[] state, int step) {
        return guideAll(List.of(state), step)[0];
    }

    @Override
    public double[] guideAll(List<double[]> states, int step) {
        List<String> lines = states.stream().map(program::text).toList();
        List<Double> values = program.children.ask(
                "guide", String.valueOf(step), lines, (i, line) -> Protocol.guided(line, offered.kind()));
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }

    @Override
    public double guideCost(int step) {
        return offered.perCall() + offered.perStepLeft() * (program.steps() - step);
    }
}
