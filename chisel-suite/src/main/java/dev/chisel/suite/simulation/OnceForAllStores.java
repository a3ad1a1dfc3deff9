package dev.chisel.suite.simulation;

import java.lang.annotation.ElementType;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks tests that bring their own store, so that the other stores' modules do not repeat them. */
@java.lang.annotation.Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
@org.junit.jupiter.api.condition.EnabledIf(
    "dev.chisel.suite.simulation.SimulationTest#isOnTheMemoryStore")
@interface OnceForAllStores {}
