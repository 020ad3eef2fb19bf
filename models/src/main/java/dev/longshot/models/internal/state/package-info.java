/** The coordinates, scales and symmetries in which the networks see a system's states. This is not API, and may change. */
@NullMarked
package dev.longshot.models.internal.state;

import org.jspecify.annotations.NullMarked;
