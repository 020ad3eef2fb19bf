package dev.longshot.models.internal.emulator;

import dev.longshot.models.internal.nn.Devices;
import dev.longshot.models.internal.nn.NetworkParameters;
import java.util.Optional;

/**
 * What the user says of a learned emulator's size. What is absent is chosen.
 *
 * @param points the most on the grid on which it sees fields
 * @param steps those of its training
 */
public record EmulatorSize(Optional<Integer> points, Optional<Integer> steps) {
  public static final EmulatorSize CHOSEN = new EmulatorSize(Optional.empty(), Optional.empty());

  static final int USUAL_STEPS = 5_000;

  /** On the CPU, a larger grid would leave too few steps within the work. */
  private static final int CPU_POINTS = 1_024;
  private static final int GPU_POINTS = 16_384;

  /** The multiplications of the forward passes of a training on the CPU, which then takes some minutes on two cores. */
  private static final double WORK = 3.5e12;

  int mostPoints() { return points.orElse(Devices.choice() == Devices.Choice.CUDA ? GPU_POINTS : CPU_POINTS); }

  /** For a network that takes this many states in each step. */
  int steps(NetworkParameters.Size size, int states) {
    return steps.orElse(Devices.choice() == Devices.Choice.CUDA ? USUAL_STEPS : (int) Math.max(1, Math.min(USUAL_STEPS, WORK / size.multiplications() / states)));
  }
}
