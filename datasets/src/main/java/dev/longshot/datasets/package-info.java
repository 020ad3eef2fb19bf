/** Numbers on disk: NumPy files, tables, and the snapshots that models learn from. */
@NullMarked
package dev.longshot.datasets;

import org.jspecify.annotations.NullMarked;
