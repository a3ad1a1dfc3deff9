package dev.chisel.suite.simulation.time;

import java.lang.annotation.ElementType;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a substitute for the method of the same name in another class. If that is an instance
 * method, the substitute takes the instance first.
 */
@java.lang.annotation.Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Replaces {
  Class<?> value();
}
