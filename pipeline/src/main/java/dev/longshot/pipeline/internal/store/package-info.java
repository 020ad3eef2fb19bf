/** Keeps stages' results and checkpoints in the run folder, each under a hash of its inputs. */
@NullMarked
package dev.longshot.pipeline.internal.store;

import org.jspecify.annotations.NullMarked;
