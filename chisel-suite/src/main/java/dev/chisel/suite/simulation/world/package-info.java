/** The engines of one seed, the application's code in them, and all that is done to both. */
package dev.chisel.suite.simulation.world;
