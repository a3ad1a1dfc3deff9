package dev.chisel.suite;

import dev.chisel.internal.store.StoreProvider;
import java.util.List;

/** An empty store of one kind, on a clock that the test gives it. */
public interface Backend {
  StoreProvider provider();

  /** Names what the store holds beyond the constant few things of each workflow. */
  List<String> leftovers();
}
