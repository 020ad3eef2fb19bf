/** Emulators: cheap and imperfect models that foresee where a system's states are heading. One only chooses among true runs, so its errors cost precision and add no bias. */
@NullMarked
package dev.longshot.sampling.internal.emulation;

import org.jspecify.annotations.NullMarked;
