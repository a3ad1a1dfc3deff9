package dev.chisel.compatibility;

/** Whose jars a process runs on. */
enum Version {
  RELEASED,
  TODAY
}
