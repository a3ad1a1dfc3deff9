package dev.chisel.suite.contract;

import static dev.chisel.suite.contract.Options.options;

import dev.chisel.suite.Backend;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ExtensionContext.Namespace;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.support.TypeBasedParameterResolver;

/** Gives each test a {@link Driver} of a new store with one plain workflow, and closes it after. */
public final class Drivers extends TypeBasedParameterResolver<Driver> {
  private final Function<LongSupplier, Backend> backends;

  public Drivers(Function<LongSupplier, Backend> backends) {
    this.backends = backends;
  }

  @Override
  public Driver resolveParameter(ParameterContext parameter, ExtensionContext context) {
    AtomicLong clock = new AtomicLong(Driver.T0);
    Driver driver = new Driver(backends.apply(clock::get), clock, "orders");
    context.getStore(Namespace.create(Drivers.class)).put(driver, driver);
    driver.define(options());
    return driver;
  }
}
