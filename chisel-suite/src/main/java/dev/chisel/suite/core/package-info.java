/** The engine's core behaviour through the public API, in real time. */
@NullMarked
package dev.chisel.suite.core;

import org.jspecify.annotations.NullMarked;
