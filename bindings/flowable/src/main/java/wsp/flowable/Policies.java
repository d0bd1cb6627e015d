package wsp.flowable;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.regex.Pattern;
import org.flowable.bpmn.model.BpmnModel;
import org.flowable.common.engine.api.FlowableIllegalArgumentException;
import org.flowable.common.engine.api.repository.EngineDeployment;
import org.flowable.common.engine.api.repository.EngineResource;
import org.flowable.common.engine.impl.EngineDeployer;
import org.flowable.engine.impl.persistence.entity.DeploymentEntity;
import org.flowable.engine.impl.persistence.entity.ExecutionEntity;
import org.flowable.engine.impl.persistence.entity.ProcessDefinitionEntity;
import org.flowable.engine.impl.util.CommandContextUtil;
import org.flowable.engine.impl.util.ProcessDefinitionUtil;
import org.flowable.engine.repository.ProcessDefinition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import wsp.Monitor;
import wsp.Schema;
import wsp.SchemaBuilder;
import wsp.WspException;

/** Finds the policy beside each model, and checks it when the model is deployed. */
final class Policies implements EngineDeployer {
  private static final Logger LOG = LoggerFactory.getLogger(WspConfigurator.class);
  private static final Pattern MODEL_SUFFIX = Pattern.compile("\\.?(bpmn20\\.xml|bpmn)$");

  /** A policy lasts as long as the engine caches its model. */
  private final Map<BpmnModel, Optional<Policy>> loaded =
      Collections.synchronizedMap(new WeakHashMap<>());

  private final Settings settings;

  Policies(Settings settings) {
    this.settings = settings;
  }

  /** Returns null if the instance's model has no policy. */
  Policy of(ExecutionEntity instance) {
    String id = instance.getProcessDefinitionId();
    BpmnModel model = ProcessDefinitionUtil.getBpmnModel(id);
    Optional<Policy> policy = loaded.get(model);
    if (policy == null) {
      ProcessDefinition definition = ProcessDefinitionUtil.getProcessDefinition(id);
      EngineDeployment deployment =
          CommandContextUtil.getDeploymentEntityManager().findById(definition.getDeploymentId());
      policy = load(deployment, definition.getResourceName(), model, new ArrayList<>());
      loaded.put(model, policy);
    }
    return policy.orElse(null);
  }

  /** Returns the instance whose case this one is a part of, which may be itself. */
  ExecutionEntity outermost(ExecutionEntity instance) {
    if (instance.getSuperExecutionId() == null) {
      return instance;
    }
    ExecutionEntity caller = outermost(instance.getSuperExecution().getProcessInstance());
    Policy policy = caller.isDeleted() ? null : of(caller);
    return policy != null && policy.includes(instance.getProcessDefinitionKey())
        ? caller
        : instance;
  }

  @Override
  public void deploy(EngineDeployment deployment, Map<String, Object> options) {
    // The engine also comes here to refill its cache.
    if (!deployment.isNew() || !(deployment instanceof DeploymentEntity entity)) {
      return;
    }
    Map<String, BpmnModel> models = new TreeMap<>();
    List<ProcessDefinitionEntity> definitions =
        entity.getDeployedArtifacts(ProcessDefinitionEntity.class);
    for (ProcessDefinition it : definitions == null ? List.<ProcessDefinition>of() : definitions) {
      models.put(
          it.getResourceName(), entity.getProcessDefinitionCacheEntry(it.getId()).getBpmnModel());
    }
    List<String> policyNames = models.keySet().stream().map(it -> stem(it) + ".toml").toList();
    for (String name : deployment.getResources().keySet()) {
      if (folded(name).endsWith(".toml") && !policyNames.contains(folded(name))) {
        throw new FlowableIllegalArgumentException(
            name + " would guard nothing: a policy needs a model of its name in its deployment");
      }
    }
    models.forEach((name, model) -> admit(deployment, name, model));
  }

  @Override
  public void undeploy(EngineDeployment deployment, boolean cascade) {}

  private void admit(EngineDeployment deployment, String name, BpmnModel model) {
    List<String> warnings = new ArrayList<>();
    Optional<Policy> policy = load(deployment, name, model, warnings);
    if (policy.isEmpty() && !Policy.userTasks(model).isEmpty()) {
      String problem =
          name + " is not guarded: deploy a policy with it, as " + stem(name) + ".toml";
      if (settings.requiresPolicy) {
        throw new FlowableIllegalArgumentException(problem);
      }
      LOG.warn("{}; WspConfigurator.requirePolicy would refuse it", problem);
    }
    if (settings.deniesWarnings && !warnings.isEmpty()) {
      throw new FlowableIllegalArgumentException(String.join("\n", warnings));
    }
    warnings.forEach(LOG::warn);
    policy
        .map(Policy::unguarded)
        .filter(tasks -> !tasks.isEmpty())
        .ifPresent(tasks -> LOG.warn("the policy of {} leaves these to anyone: {}", name, tasks));
    loaded.put(model, policy);
  }

  private Optional<Policy> load(
      EngineDeployment deployment, String modelName, BpmnModel model, List<String> warnings) {
    String stem = stem(modelName);
    EngineResource source = find(deployment, stem + ".toml", stem + ".json");
    if (source == null) {
      return Optional.empty();
    }
    EngineResource staff = find(deployment, stem + "-staff.csv");
    Schema schema;
    try (SchemaBuilder builder =
        SchemaBuilder.loadProcess(
            source.getName(),
            source.getBytes(),
            staff == null ? null : staff.getBytes(),
            deployment.getResources().get(modelName).getBytes())) {
      schema = builder.build();
    } catch (WspException failure) {
      String hint = staff == null ? "\n  any staff list is deployed as " + stem + "-staff.csv" : "";
      throw new FlowableIllegalArgumentException(failure.getMessage() + hint, failure);
    }
    Monitor.Options options =
        Monitor.Options.DEFAULT.timeLimit(settings.timeLimit).warn(warnings::add);
    return Optional.of(new Policy(source.getName(), schema, options, model));
  }

  /** Returns the one resource that has any of these names, or null. */
  private static EngineResource find(EngineDeployment deployment, String... names) {
    List<EngineResource> found =
        deployment.getResources().values().stream()
            .filter(it -> List.of(names).contains(folded(it.getName())))
            .toList();
    if (found.size() > 1) {
      throw new FlowableIllegalArgumentException(
          "deploy only one of " + found.get(0).getName() + " and " + found.get(1).getName());
    }
    return found.isEmpty() ? null : found.get(0);
  }

  private static String stem(String modelName) {
    return MODEL_SUFFIX.matcher(folded(modelName)).replaceFirst("");
  }

  private static String folded(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
