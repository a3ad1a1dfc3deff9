/** Plays random operations on the memory store and the store under test, and compares them. */
@NullMarked
package dev.chisel.suite.parity;

import org.jspecify.annotations.NullMarked;
