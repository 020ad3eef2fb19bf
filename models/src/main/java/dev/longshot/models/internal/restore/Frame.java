package dev.longshot.models.internal.restore;

import dev.longshot.datasets.Npz;
import dev.longshot.models.internal.nn.Blueprint;
import dev.longshot.models.internal.state.Waves;
import java.util.List;

/**
 * The coordinates in which a state is kicked and restored. They are scaled so that a standard normal kick to those that take one is as
 * large as the state's own spread.
 */
sealed interface Frame permits FieldFrame, GridFrame, VariablesFrame {
    /** A direction with less than this share of the largest variance is left alone: it is conserved, or follows from the others. */
    double WEAKEST = 0.01;

    /**
     * Measures the frame of a system's states.
     *
     * @param driving for each variable, whether it may be kicked
     */
    static Frame of(List<double[]> states, boolean periodic, boolean[] driving) {
        return periodic && driving.length >= FieldFrame.FEWEST_POINTS
                ? FieldFrame.of(states)
                : VariablesFrame.of(states, driving);
    }

    static Frame from(Npz archive) {
        return Waves.in(archive)
                ? GridFrame.from(archive)
                : archive.number("field") != 0 ? FieldFrame.from(archive) : VariablesFrame.from(archive);
    }

    void addTo(Npz archive);

    /** The root mean square of the deviations of a state's values. */
    double spread();

    /** That of each coordinate. */
    double[] variances();

    /** For each coordinate, 1 if it takes kicks and 0 if the network only sees it. */
    double[] kicked();

    /** A state's, about their mean. */
    double[] coordinates(double[] state);

    /** The change of a state that changes its coordinates by this much. */
    double[] change(double[] coordinates);

    Blueprint network();

    /**
     * The network's input.
     *
     * @param whitened the coordinates, each over its deviation
     * @param level the kick's size, on a scale of about −1 to 1
     */
    double[] input(double[] coordinates, double[] whitened, double level);

    /** The network's output as coordinates. */
    double[] fromOutput(double[] output);

    /** The transpose of {@link #fromOutput}. */
    double[] toOutput(double[] coordinates);
}
