package dev.chisel.internal.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.chisel.InvalidInputException;
import dev.chisel.Trigger;
import dev.chisel.internal.codec.ValueException;
import dev.chisel.internal.definition.TriggerSpec;
import dev.chisel.internal.definition.WorkflowSpec;
import dev.chisel.internal.journal.RunHeader;
import dev.chisel.internal.runtime.Services;
import dev.chisel.internal.text.Checks;
import dev.chisel.internal.text.Words;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Checks and encodes triggers, on the caller's thread and without the store. */
public final class Drafter {
  private static final int MAX_HEADER_CHARS = 16_384;

  private final Services services;
  private final Directory directory;
  private final Consumer<String> onDrafted;

  /** Takes what is told the workflow of each trigger that passes the checks. */
  public Drafter(Services services, Directory directory, Consumer<String> onDrafted) {
    this.onDrafted = onDrafted;
    this.services = services;
    this.directory = directory;
  }

  /**
   * Drafts a trigger.
   *
   * @param inherited the headers that interceptors begin with
   */
  public Draft draft(Trigger<?> trigger, Map<String, String> inherited) {
    TriggerSpec<?> given = TriggerSpec.from(trigger);
    String scope = given.scope();
    WorkflowSpec<?, ?> spec = given.workflow() == null ? directory.spec(scope) : given.workflow();
    TriggerSpec.Options options = given.options();
    String key = options.key;
    byte[] input;
    try {
      input = encode(given);
      if (spec != null) {
        // Decoding proves that a worker will be able to, while the caller can still be told.
        Object decoded = services.values().decode(input, spec.inputType());
        String derived = spec.admit(decoded, key == null);
        key = key == null ? derived : key;
      }
    } catch (ValueException e) {
      throw e.asInvalid("The input of workflow " + Words.quote(given.workflowId()));
    }
    if (key == null && spec != null && spec.needsKey()) {
      throw Submission.keyRequired(given.workflowId());
    }
    if (input.length > services.limits().maxRunBytes()) {
      throw new InvalidInputException(
          "The input of workflow %s is larger than the limit of %s for a run."
              .formatted(
                  Words.quote(given.workflowId()), Words.bytes(services.limits().maxRunBytes())));
    }
    boolean unchecked = spec == null || !spec.hasHandler();
    RunHeader header =
        RunHeader.ofTrigger(options.externalId, headers(given.workflowId(), inherited), unchecked);
    onDrafted.accept(given.workflowId());
    return new Draft(given.workflowId(), scope, spec, options, key, header, input);
  }

  /** Returns all that a trigger gives its run, as text that two equal triggers share. */
  public String describe(TriggerSpec<?> trigger) {
    TriggerSpec.Options set = trigger.options();
    String input;
    try {
      input = new String(encode(trigger), UTF_8);
    } catch (ValueException e) {
      input = e.about("an input that");
    }
    return trigger.workflowId()
        + " "
        + input
        + " "
        + Arrays.asList(
            set.externalId,
            set.runId,
            set.delay,
            set.notBefore,
            set.priority,
            set.key,
            set.deduplication,
            set.expireAfter,
            set.tags,
            set.detached);
  }

  private byte[] encode(TriggerSpec<?> trigger) throws ValueException {
    WorkflowSpec<?, ?> typed = trigger.workflow();
    return typed == null
        ? services.values().encodeText((String) requireNonNull(trigger.input()))
        : services.values().encode(trigger.input(), typed.inputType());
  }

  /** Returns the headers of a new run, once the interceptors have added theirs. */
  public Map<String, String> headers(String workflowId, Map<String, String> inherited) {
    if (services.interceptors().isEmpty()) {
      return inherited;
    }
    Map<String, String> headers = new HashMap<>(inherited);
    services.interceptors().forEach(each -> each.beforeTrigger(workflowId, headers));
    long size = 0;
    for (Map.Entry<String, String> header : headers.entrySet()) {
      size += Checks.name("header name", header.getKey()).length();
      size += Checks.present("value of header " + header.getKey(), header.getValue()).length();
    }
    if (size > MAX_HEADER_CHARS) {
      throw new InvalidInputException(
          "The headers for workflow %s pass the limit of %s."
              .formatted(Words.quote(workflowId), Words.count(MAX_HEADER_CHARS, "character")));
    }
    return headers;
  }
}
