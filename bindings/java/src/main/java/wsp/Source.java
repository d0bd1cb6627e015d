package wsp;

import java.util.Objects;

/** The bytes of a file to load. The staff list is null if there is none. */
record Source(String name, byte[] data, byte[] staff) {
  /** The shape of wsp_schema_load and wsp_builder_load. */
  interface Load {
    int run(
        byte[] name,
        long nameLength,
        byte[] data,
        long dataLength,
        byte[] staff,
        long staffLength,
        long[] made,
        long[] error);
  }

  static Source withStaff(String name, byte[] data, byte[] staff) {
    return new Source(name, data, Objects.requireNonNull(staff, "staff"));
  }

  Calls.CallWith<long[]> readWith(byte[] model) {
    int modelLength = model.length;
    return readBy(
        (text, textLength, bytes, length, list, listLength, made, error) ->
            Abi.wsp_builder_load_process(
                text, textLength, bytes, length, list, listLength, model, modelLength, made,
                error));
  }

  Calls.CallWith<long[]> readBy(Load load) {
    byte[] text = Calls.utf8(name);
    int staffLength = staff == null ? 0 : staff.length;
    return (made, error) ->
        load.run(text, text.length, data, data.length, staff, staffLength, made, error);
  }
}
