package wsp.flowable;

import java.lang.reflect.Field;
import org.flowable.common.engine.api.FlowableException;
import org.flowable.common.engine.api.delegate.event.AbstractFlowableEventListener;
import org.flowable.common.engine.api.delegate.event.FlowableEntityEvent;
import org.flowable.common.engine.api.delegate.event.FlowableEvent;
import org.flowable.common.engine.impl.context.Context;
import org.flowable.common.engine.impl.interceptor.Command;
import org.flowable.common.engine.impl.interceptor.CommandConfig;
import org.flowable.common.engine.impl.interceptor.CommandContext;
import org.flowable.common.engine.impl.interceptor.CommandExecutor;
import org.flowable.common.engine.impl.interceptor.CommandInterceptor;
import org.flowable.engine.delegate.event.FlowableActivityCancelledEvent;
import org.flowable.engine.delegate.event.FlowableActivityEvent;
import org.flowable.engine.impl.cmd.CompleteTaskCmd;
import org.flowable.engine.impl.cmd.CompleteTaskWithFormCmd;
import org.flowable.engine.impl.cmd.DeleteIdentityLinkCmd;
import org.flowable.engine.impl.cmd.NeedsActiveTaskCmd;
import org.flowable.engine.impl.cmd.SaveTaskCmd;
import org.flowable.identitylink.api.IdentityLinkType;
import org.flowable.task.service.impl.persistence.entity.TaskEntity;

/** The hooks in the engine. They give each transaction a {@link Review}, and keep it informed. */
final class Guard extends AbstractFlowableEventListener implements CommandInterceptor {
  private static final String REVIEW = Review.class.getName();

  // The event of a completion does not say for whom it was asked, and the commands have no getters.
  private final Field taskId = field(NeedsActiveTaskCmd.class, "taskId");
  private final Field completer = field(CompleteTaskCmd.class, "userId");
  private final Field formCompleter = field(CompleteTaskWithFormCmd.class, "userId");

  private final Field linkType = field(DeleteIdentityLinkCmd.class, "type");

  private final Policies policies;
  private final Settings settings;
  private CommandInterceptor next;

  Guard(Policies policies, Settings settings) {
    this.policies = policies;
    this.settings = settings;
  }

  Review review(CommandContext context) {
    Review review = (Review) context.getAttribute(REVIEW);
    if (review == null) {
      review = new Review(context, policies, settings);
      context.addAttribute(REVIEW, review);
      context.addCloseListener(review);
    }
    return review;
  }

  @Override
  public <T> T execute(CommandConfig config, Command<T> command, CommandExecutor executor) {
    Review review = review(Context.getCommandContext());
    if (command instanceof CompleteTaskCmd) {
      review.expectCompletion(read(taskId, command), read(completer, command));
    } else if (command instanceof CompleteTaskWithFormCmd) {
      review.expectCompletion(read(taskId, command), read(formCompleter, command));
    } else if (command instanceof SaveTaskCmd) {
      review.expectDetachedTasks();
    } else if (command instanceof DeleteIdentityLinkCmd
        && IdentityLinkType.CANDIDATE.equals(read(linkType, command))) {
      review.removingCandidate(read(taskId, command));
    }
    return next.execute(config, command, executor);
  }

  @Override
  public void onEvent(FlowableEvent event) {
    Review review = review(Context.getCommandContext());
    if (event instanceof FlowableActivityCancelledEvent activity) {
      review.interrupting(activity);
    } else if (event instanceof FlowableActivityEvent activity) {
      review.starting(activity);
    } else {
      review.completing((TaskEntity) ((FlowableEntityEvent) event).getEntity());
    }
  }

  @Override
  public boolean isFailOnException() {
    return true;
  }

  @Override
  public CommandInterceptor getNext() {
    return next;
  }

  @Override
  public void setNext(CommandInterceptor next) {
    this.next = next;
  }

  private static Field field(Class<?> type, String name) {
    try {
      Field field = type.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException missing) {
      throw new FlowableException("wsp does not work with this version of Flowable", missing);
    }
  }

  private static String read(Field field, Command<?> command) {
    try {
      return (String) field.get(command);
    } catch (IllegalAccessException refusal) {
      throw new IllegalStateException(refusal);
    }
  }
}
