/**
 * The stages that train a splitter's learned parts, and their settings: snapshots, the GAN, the restorer and the scores. Reading a
 * configuration and writing files are left to the caller.
 */
@NullMarked
package dev.longshot.models.internal.stages;

import org.jspecify.annotations.NullMarked;
