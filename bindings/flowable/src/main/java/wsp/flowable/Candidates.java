package wsp.flowable;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.common.engine.impl.interceptor.CommandContext;
import org.flowable.engine.impl.cfg.ProcessEngineConfigurationImpl;
import org.flowable.engine.impl.util.CommandContextUtil;
import org.flowable.engine.impl.util.CountingEntityUtil;
import org.flowable.identitylink.api.IdentityLinkType;
import org.flowable.identitylink.service.impl.persistence.entity.IdentityLinkEntity;
import org.flowable.identitylink.service.impl.persistence.entity.IdentityLinkEntityManager;
import org.flowable.task.service.impl.persistence.CountingTaskEntity;
import org.flowable.task.service.impl.persistence.entity.TaskEntity;

/**
 * Writes candidates as the engine's own identity links, so that every query finds them. They go in
 * as one JDBC batch, since the engine's way to insert rows costs several times as much.
 */
final class Candidates {
  private static final String INSERT =
      "insert into %sACT_RU_IDENTITYLINK (ID_, REV_, TYPE_, USER_ID_, TASK_ID_)"
          + " values (?, 1, 'candidate', ?, ?)";

  private final CommandContext context;

  /** By task id, the users who have no link yet. */
  private final Map<String, Set<String>> unwritten = new HashMap<>();

  Candidates(CommandContext context) {
    this.context = context;
  }

  void set(TaskEntity task, List<String> users) {
    IdentityLinkEntityManager links =
        engine().getIdentityLinkServiceConfiguration().getIdentityLinkEntityManager();
    Set<String> missing = new LinkedHashSet<>(users);
    int others = 0;
    for (IdentityLinkEntity link : links.findIdentityLinksByTaskId(task.getId())) {
      if (!IdentityLinkType.CANDIDATE.equals(link.getType())) {
        others++;
      } else if (link.isInserted() || !missing.remove(link.getUserId())) {
        links.delete(link, false);
        if (link.isInserted()) {
          // The history gets no candidates, or it would list those who never were any.
          engine().getHistoryManager().recordIdentityLinkDeleted(link);
        }
      }
    }
    if (!missing.isEmpty()) {
      unwritten.put(task.getId(), missing);
    }
    // The engine deletes a task's links only if it has counted some.
    if (CountingEntityUtil.isTaskRelatedEntityCountEnabled(task)) {
      ((CountingTaskEntity) task).setIdentityLinkCount(others + users.size());
    }
  }

  /** Call it once the engine has written the tasks. */
  void flush() {
    if (unwritten.isEmpty()) {
      return;
    }
    ProcessEngineConfigurationImpl engine = engine();
    Connection connection =
        CommandContextUtil.getDbSqlSession(context).getSqlSession().getConnection();
    try (PreparedStatement insert =
        connection.prepareStatement(INSERT.formatted(engine.getDatabaseTablePrefix()))) {
      for (Map.Entry<String, Set<String>> task : unwritten.entrySet()) {
        for (String user : task.getValue()) {
          insert.setString(1, engine.getIdGenerator().getNextId());
          insert.setString(2, user);
          insert.setString(3, task.getKey());
          insert.addBatch();
        }
      }
      insert.executeBatch();
    } catch (SQLException failure) {
      throw new FlowableException("the candidates could not be written", failure);
    }
  }

  private ProcessEngineConfigurationImpl engine() {
    return CommandContextUtil.getProcessEngineConfiguration(context);
  }
}
