/**
 * Formulas that users type. The language is arithmetic only: numbers, named values, {@code + - * / ^}, brackets and a
 * fixed list of functions. A formula is parsed into a tree, and its text never reaches a compiler or a shell.
 */
@NullMarked
package dev.longshot.dynamics.formula;

import org.jspecify.annotations.NullMarked;
