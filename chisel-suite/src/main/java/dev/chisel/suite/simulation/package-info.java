/** The seeded simulation. {@code docs/simulation.md} describes it. */
package dev.chisel.suite.simulation;
