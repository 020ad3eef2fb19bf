package dev.longshot.models.gan;

/**
 * The generator's three losses, or their weights. All are pure numbers; a weight of 0 turns its loss off.
 *
 * @param content for having the observable that was asked for
 * @param adversarial for passing as real
 * @param diversity for having the conditional mean and deviation
 */
public record Losses(double content, double adversarial, double diversity) {}
