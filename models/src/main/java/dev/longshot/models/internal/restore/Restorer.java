package dev.longshot.models.internal.restore;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.Seed;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.sampling.Cloner;
import dev.longshot.sampling.Clones;
import dev.longshot.sampling.internal.math.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * A trained flow back to a system's stationary law, and the clones that it makes. It is immutable, and safe on many threads.
 *
 * @param system the name that it was trained under
 * @param only the one size that it was last trained for, if there is one
 */
public record Restorer(String system, Flow flow, OptionalDouble only, Fitted network) {
    private static final String KIND = "restoring network";

    /** The second is for fields on a grid. */
    private static final int FORMAT = 2;

    /** Few enough for the layers in use to stay in the second-level cache. */
    private static final int BATCH = 32;

    Restorer(String system, Flow flow, OptionalDouble only, double[] parameters) {
        this(system, flow, only, new Fitted(flow.frame().network(), parameters, BATCH));
    }

    /** Reads what {@link #archive} gave. */
    public static Restorer from(Npz archive) {
        archive.expect(KIND, FORMAT);
        Flow flow = new Flow(Frame.from(archive), archive.values("kick_variances"), archive.number("largest"));
        double[] parameters = archive.values("parameters");
        if (flow.kickVariances().length != flow.frame().variances().length
                || !(flow.largest() > 0)
                || parameters.length != flow.frame().network().initial(Seed.of(0)).length
                || !Arrays.stream(parameters).allMatch(Double::isFinite)) {
            throw archive.damaged("its network has values that are not finite, or that do not fit together");
        }
        String system = archive.text("system");
        double only = archive.number("only");
        return new Restorer(system, flow, only > 0 ? OptionalDouble.of(only) : OptionalDouble.empty(), parameters);
    }

    /** The whole model as plain arrays. */
    public Npz archive() {
        Npz archive = Npz.empty()
                .stamp(KIND, flow.frame() instanceof GridFrame ? FORMAT : 1)
                .put("system", system)
                .put("kick_variances", flow.kickVariances())
                .put("largest", flow.largest())
                .put("only", only.orElse(0))
                .put("parameters", network.parameters());
        flow.frame().addTo(archive);
        return archive;
    }

    /** The largest kick that it can restore, as a root mean square over a state's values. */
    public double largest() {
        return only.orElse(flow.largest() * flow.frame().spread());
    }

    /** The smallest. The way back passes through half of it. */
    public double smallest() {
        return only.orElse(2 * largest() / Flow.RANGE);
    }

    /**
     * Its clones at one size.
     *
     * @param guide the cloner whose steps it was trained on, if there was one
     * @param size that of the kick, as a root mean square over a state's values
     * @param stationaryFrom the time before which clones are exact copies, as the system has another law then
     */
    public Cloner<double[]> cloner(Optional<Cloner<double[]>> guide, double size, double stationaryFrom) {
        KickDirections kicks = new KickDirections(flow.frame(), guide);
        return new Cloner<>() {
            @Override
            public List<Clones> perturb(double time, List<Brood<double[]>> broods, Seed seed) {
                if (time < stationaryFrom) {
                    return Cloner.<double[]>none().perturb(time, broods, seed);
                }
                List<double[]> clones = broods.stream()
                        .flatMap(brood -> brood.clones().stream())
                        .toList();
                double distance = kickAndRestore(
                        clones, kicks.of(broods, seed), size / flow.frame().spread());
                return List.of(new Clones(Clones.Origin.GENERATED, clones.size(), distance));
            }

            @Override
            public boolean separable() {
                return true;
            }
        };
    }

    /** Takes one midpoint step back along the flow, in place, and returns the sum of the distances moved. */
    private double kickAndRestore(List<double[]> states, List<double[]> kicks, double size) {
        Frame frame = flow.frame();
        double distance = 0;
        for (int first = 0; first < states.size(); first += BATCH) {
            int[] part = IntStream.range(first, Math.min(states.size(), first + BATCH))
                    .toArray();
            List<double[]> kicked = Arrays.stream(part)
                    .mapToObj(i -> Vectors.less(frame.coordinates(states.get(i)), -size, kicks.get(i)))
                    .toList();
            List<double[]> early = meanKicks(kicked, size);
            List<double[]> halfway = IntStream.range(0, part.length)
                    .mapToObj(i -> Vectors.less(kicked.get(i), size / 2, early.get(i)))
                    .toList();
            List<double[]> back = meanKicks(halfway, size / 2);
            for (int i = 0; i < part.length; i++) {
                double[] change = frame.change(Vectors.less(kicks.get(part[i]), 1, back.get(i)));
                Vectors.add(states.get(part[i]), size, change);
                distance += size * Vectors.norm(change);
            }
        }
        return distance;
    }

    private List<double[]> meanKicks(List<double[]> coordinates, double size) {
        List<double[]> outputs = network.apply(
                coordinates.stream().map(each -> flow.input(each, size)).toList());
        return IntStream.range(0, outputs.size())
                .mapToObj(i -> flow.meanKick(coordinates.get(i), size, outputs.get(i)))
                .toList();
    }
}
