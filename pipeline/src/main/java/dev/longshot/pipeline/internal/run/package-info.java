/** Lists the methods, turns a configuration into a plan, and shares its tasks with a cluster. */
@NullMarked
package dev.longshot.pipeline.internal.run;

import org.jspecify.annotations.NullMarked;
