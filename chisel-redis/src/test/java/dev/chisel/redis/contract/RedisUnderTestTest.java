package dev.chisel.redis.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chisel.suite.StoreUnderTest;
import org.junit.jupiter.api.Test;

class RedisUnderTestTest {
  @Test
  void theSuitesRunOnRedisInThisModule() {
    assertThat(StoreUnderTest.CURRENT).isInstanceOf(RedisUnderTest.class);
  }
}
