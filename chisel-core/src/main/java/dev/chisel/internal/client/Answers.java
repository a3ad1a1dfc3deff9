package dev.chisel.internal.client;

import dev.chisel.StoreException;
import dev.chisel.internal.runtime.Futures;
import dev.chisel.internal.store.Triggered;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Puts together the answers to a list of triggers that was sent in parts. */
final class Answers {
  private final Triggered[] answers;
  private final List<CompletableFuture<Void>> parts = new ArrayList<>();

  Answers(int count) {
    answers = new Triggered[count];
  }

  /** Takes the answers for some positions of the list. */
  void add(List<Integer> positions, CompletableFuture<List<Triggered>> part) {
    parts.add(
        part.thenAccept(
            replies -> {
              for (int i = 0; i < positions.size(); i++) {
                answers[positions.get(i)] = replies.get(i);
              }
            }));
  }

  /** Waits for every part, so that a failure can say whether any run may have been stored. */
  CompletableFuture<List<Triggered>> whenAllAreIn() {
    return Futures.all(
            parts,
            part -> part.handle((done, error) -> Optional.ofNullable(error).map(Futures::unwrap)))
        .thenCompose(
            outcomes -> {
              List<Throwable> errors = outcomes.stream().flatMap(Optional::stream).toList();
              if (errors.isEmpty()) {
                return CompletableFuture.completedFuture(List.of(answers));
              }
              boolean mayBeStored =
                  errors.size() < outcomes.size()
                      || errors.stream()
                          .anyMatch(
                              error ->
                                  error instanceof StoreException store
                                      && store.mayHaveSucceeded());
              return CompletableFuture.failedFuture(
                  errors.get(0) instanceof StoreException first
                      ? new StoreException(String.valueOf(first.getMessage()), mayBeStored, first)
                      : errors.get(0));
            });
  }
}
