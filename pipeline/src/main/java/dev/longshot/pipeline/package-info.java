/**
 * The command line. Only {@link dev.longshot.pipeline.Longshot} is public API; docs/architecture.md explains the packages
 * under {@code internal}.
 */
@NullMarked
package dev.longshot.pipeline;

import org.jspecify.annotations.NullMarked;
