/** The promises, each as a function of the ledger. None looks inside the engine. */
package dev.chisel.suite.simulation.check;
