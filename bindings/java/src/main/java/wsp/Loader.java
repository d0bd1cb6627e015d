package wsp;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.File;
import java.io.IOException;

/** Finds the native library. */
final class Loader {
  private static final String PROPERTY = "wsp.library";

  private Loader() {}

  static NativeLibrary load() {
    if (Native.POINTER_SIZE != Long.BYTES || Native.SIZE_T_SIZE != Long.BYTES) {
      throw new UnsatisfiedLinkError("wsp needs a 64-bit JVM");
    }
    String chosen = System.getProperty(PROPERTY);
    return NativeLibrary.getInstance(chosen != null ? chosen : bundled().getAbsolutePath());
  }

  // Left to itself, JNA would prefer any libwsp on the system, however old.
  private static File bundled() {
    String resource = "/" + Platform.RESOURCE_PREFIX + "/" + System.mapLibraryName("wsp");
    try {
      return Native.extractFromResourcePath(resource, Loader.class.getClassLoader());
    } catch (IOException cause) {
      String message =
          "cannot unpack "
              + resource
              + " from the jar: set -D"
              + PROPERTY
              + " to the library's path";
      throw (UnsatisfiedLinkError) new UnsatisfiedLinkError(message).initCause(cause);
    }
  }
}
