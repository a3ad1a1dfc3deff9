/** What happened in one seed, written down outside the engine and the store. */
package dev.chisel.suite.simulation.ledger;
