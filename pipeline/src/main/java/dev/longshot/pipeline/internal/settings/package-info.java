/** Turns the text of a configuration into typed values, and remembers where each was written. It knows no key. */
@NullMarked
package dev.longshot.pipeline.internal.settings;

import org.jspecify.annotations.NullMarked;
