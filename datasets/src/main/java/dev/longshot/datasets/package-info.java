/** Numbers on disk: NumPy, HDF5 and NetCDF files, tables, and the snapshots that models learn from. */
@NullMarked
package dev.longshot.datasets;

import org.jspecify.annotations.NullMarked;
