/** Waiting, coordination and flow control through the public API, on a clock that tests move. */
@NullMarked
package dev.chisel.suite.flow;

import org.jspecify.annotations.NullMarked;
