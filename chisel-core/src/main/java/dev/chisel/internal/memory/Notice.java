package dev.chisel.internal.memory;

import dev.chisel.internal.store.StoreListener;
import java.util.function.Consumer;

/** Something to tell the listeners of a channel, once the lock is released. */
record Notice(String channel, Consumer<StoreListener> message) {
  static String work(String scope) {
    return "work:" + scope;
  }

  static String results(String scope) {
    return "results:" + scope;
  }

  static String topic(String topic) {
    return "topic:" + topic;
  }
}
