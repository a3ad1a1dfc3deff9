package dev.chisel.internal.runtime;

import dev.chisel.Interceptor;
import dev.chisel.internal.codec.Values;
import dev.chisel.internal.definition.RunLimits;
import dev.chisel.internal.store.StoreSession;
import java.util.List;

/**
 * What every part of one engine uses.
 *
 * @param engineId letters and digits, new for each engine
 * @param lease in milliseconds
 */
public record Services(
    String engineId,
    StoreSession store,
    Values values,
    RunLimits limits,
    List<Interceptor> interceptors,
    long lease,
    Threads threads,
    EventBus events,
    Harness harness) {}
