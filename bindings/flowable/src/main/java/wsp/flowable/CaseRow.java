package wsp.flowable;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.flowable.common.engine.impl.interceptor.CommandContext;
import org.flowable.common.engine.impl.persistence.entity.ByteArrayEntity;
import org.flowable.common.engine.impl.persistence.entity.ByteArrayEntityManager;
import org.flowable.engine.impl.util.CommandContextUtil;

/**
 * The row that holds a saved case. It lies in the engine's table of byte arrays, so it needs no
 * schema of its own, and unlike a variable no form can overwrite it. Its revision makes one of two
 * racing transactions fail.
 */
final class CaseRow {
  private static final String PREFIX = "wsp:";

  private final ByteArrayEntityManager table;
  private final String id;
  private final ByteArrayEntity row;

  /** Reads the row, unless it cannot exist because the instance {@code isNew}. */
  CaseRow(CommandContext context, String instanceId, boolean isNew) {
    table = table(context);
    id = PREFIX + instanceId;
    row = isNew ? null : table.findById(id);
  }

  /** Returns null if there is no row. */
  String text() {
    return row == null ? null : new String(row.getBytes(), UTF_8);
  }

  /** Raises the revision, even if the text is the same. Null removes the row. */
  void write(String text) {
    if (text == null) {
      table.deleteByteArrayById(id);
      return;
    }
    ByteArrayEntity entity = row != null ? row : table.create();
    entity.setBytes(text.getBytes(UTF_8));
    if (row != null) {
      table.update(row, false);
    } else {
      entity.setId(id);
      entity.setName("wsp.case");
      table.insert(entity, false);
    }
  }

  static void delete(CommandContext context, String instanceId) {
    table(context).deleteByteArrayById(PREFIX + instanceId);
  }

  private static ByteArrayEntityManager table(CommandContext context) {
    return CommandContextUtil.getProcessEngineConfiguration(context).getByteArrayEntityManager();
  }
}
