/**
 * An application of the last release. The tests compile these sources against the release's jars,
 * and run the same classes on those jars and on today's. So it can use nothing that is newer.
 */
@NullMarked
package dev.chisel.compatibility.shop;

import org.jspecify.annotations.NullMarked;
