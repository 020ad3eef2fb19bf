/** Where states are held once they have been read. This is not API, and may change. */
@NullMarked
package dev.longshot.datasets.internal;

import org.jspecify.annotations.NullMarked;
