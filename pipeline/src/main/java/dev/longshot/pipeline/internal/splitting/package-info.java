/** Splitting as a method: its keys, and the stages of its learned score and its GAN. */
@NullMarked
package dev.longshot.pipeline.internal.splitting;

import org.jspecify.annotations.NullMarked;
