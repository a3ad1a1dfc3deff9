/** Metrics and traces, read from a real Prometheus registry and the OpenTelemetry SDK. */
@NullMarked
package dev.chisel.suite.observability;

import org.jspecify.annotations.NullMarked;
