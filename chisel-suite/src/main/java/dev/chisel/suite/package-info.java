/**
 * The tests that every store must pass. This module runs them on the memory store, and a store's
 * module runs them on its own by providing a {@link dev.chisel.suite.StoreUnderTest}.
 */
@NullMarked
package dev.chisel.suite;

import org.jspecify.annotations.NullMarked;
