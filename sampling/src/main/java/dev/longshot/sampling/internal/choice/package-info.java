/** Tries the methods that a system allows, chooses among them, and decides whether an answer has earned its trust. */
@NullMarked
package dev.longshot.sampling.internal.choice;

import org.jspecify.annotations.NullMarked;
