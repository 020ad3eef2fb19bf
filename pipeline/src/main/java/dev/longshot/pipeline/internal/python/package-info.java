/** Models and black boxes that live in the Python program which started Longshot. The other side is in {@code python/}. */
@NullMarked
package dev.longshot.pipeline.internal.python;

import org.jspecify.annotations.NullMarked;
