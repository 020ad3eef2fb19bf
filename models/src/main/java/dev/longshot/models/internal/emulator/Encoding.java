package dev.longshot.models.internal.emulator;

import dev.longshot.datasets.Npz;
import dev.longshot.dynamics.ArraySimulator;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.nn.Fitted;
import dev.longshot.models.internal.state.Waves;
import java.util.List;

/** How an emulator's network sees a state, and the network that suits that. */
sealed interface Encoding permits Scaling, FieldEncoding {
    int BLOCKS = 4;

    static Encoding from(Npz archive) {
        return Waves.in(archive) ? FieldEncoding.from(archive) : Scaling.from(archive);
    }

    void addTo(Npz archive);

    /** The oldest format of file that can hold it. */
    int format();

    /** Whether a system's states are those that it was made for. */
    boolean fits(ArraySimulator system);

    Blueprint blueprint();

    /** The values that are forecast, each of order 1. */
    double[] encoded(double[] state);

    /** Into a state, whose constants stay as they are. */
    void decode(double[] values, double[] state);

    /** The network's input, from those values. */
    double[] input(double[] values);

    /** The later values, from the network's output. Their gradient is the output's. */
    double[] later(double[] values, double[] output);

    /** The values of some states after some passes. */
    List<double[]> advanced(Fitted network, List<double[]> values, int passes);
}
