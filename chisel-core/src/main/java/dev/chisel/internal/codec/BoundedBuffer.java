package dev.chisel.internal.codec;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** Stops an oversized value as soon as it passes the limit, before it can fill the heap. */
final class BoundedBuffer extends OutputStream {
  private final int max;
  private byte[] bytes = new byte[0];
  private int size;
  private boolean overflowed;

  BoundedBuffer(int max) {
    this.max = max;
  }

  @Override
  public void write(int b) throws IOException {
    reserve(1);
    bytes[size++] = (byte) b;
  }

  @Override
  public void write(byte[] source, int offset, int length) throws IOException {
    reserve(length);
    System.arraycopy(source, offset, bytes, size, length);
    size += length;
  }

  private void reserve(int more) throws IOException {
    if (more > max - size) {
      overflowed = true;
      throw new IOException("The value is larger than " + max + " bytes");
    }
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, (int) Math.min(max, Math.max(size + more, 2L * size)));
    }
  }

  boolean overflowed() {
    return overflowed;
  }

  byte[] toByteArray() {
    return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
  }
}
