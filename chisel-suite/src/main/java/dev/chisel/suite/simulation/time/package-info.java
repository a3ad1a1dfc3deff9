/**
 * Virtual time and threads: one piece of code executes at a time, in an order that a seed fixes.
 */
package dev.chisel.suite.simulation.time;
