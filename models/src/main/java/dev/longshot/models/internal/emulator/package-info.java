/** An emulator that is learned from plain runs of the system. */
@NullMarked
package dev.longshot.models.internal.emulator;

import org.jspecify.annotations.NullMarked;
