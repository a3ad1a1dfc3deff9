/** Loads a copy of the engine that runs on virtual time, and may have a fix taken out. */
package dev.chisel.suite.simulation.loader;
