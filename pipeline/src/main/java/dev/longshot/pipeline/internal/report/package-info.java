/** Pages, charts and tables, and the run folder that they are published in. It knows no method. */
@NullMarked
package dev.longshot.pipeline.internal.report;

import org.jspecify.annotations.NullMarked;
