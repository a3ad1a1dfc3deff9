/** The store contract as tests, a topic to each interface, run on every store. */
@NullMarked
package dev.chisel.suite.contract;

import org.jspecify.annotations.NullMarked;
