package dev.chisel.suite.contract;

import dev.chisel.suite.StoreUnderTest;
import org.junit.jupiter.api.extension.RegisterExtension;

class StoreContractTest implements StoreContract {
  @RegisterExtension static final Drivers DRIVERS = new Drivers(StoreUnderTest.CURRENT::onClock);
}
