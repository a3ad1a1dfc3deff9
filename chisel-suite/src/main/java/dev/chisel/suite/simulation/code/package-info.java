/** Generated handlers as data, and the edits that deploys make to them. */
package dev.chisel.suite.simulation.code;
