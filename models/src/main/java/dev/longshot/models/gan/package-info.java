/**
 * GAN-made clones (Hassanaly, Glaws and King, 2022).
 *
 * <p>A {@link dev.longshot.models.gan.TrainingSet} feeds the {@link dev.longshot.models.gan.ConditionalMoments} and then
 * a {@link dev.longshot.models.gan.Gan}, whose generator G(Q, z) draws states with a given observable. The {@link
 * dev.longshot.models.gan.GanCloner} clones a parent by searching for argmin<sub>z</sub> ‖G(Q, z) − parent‖.
 */
@NullMarked
package dev.longshot.models.gan;

import org.jspecify.annotations.NullMarked;
