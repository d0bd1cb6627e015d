// Schemas, and how to build them. Include <wsp.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef WSP_SCHEMA_HPP
#define WSP_SCHEMA_HPP

#include "base.hpp"

#include <optional>

namespace wsp {

// What a callback judges; see wsp_callback.
using Pattern = View<std::uint8_t>;

struct Finding : wsp_finding {
    std::string text;
};

// What the checker found in a plan.
struct [[nodiscard]] Check {
    bool authorized;
    bool eligible;
    bool complete;
    std::vector<Finding> findings;
};

namespace detail {

inline std::vector<Finding> findings(const wsp_report *report) {
    std::size_t count = 0;
    const wsp_finding *raw = wsp_report_findings(report, &count);
    std::vector<Finding> all;
    all.reserve(count);
    for (std::size_t place = 0; place < count; ++place) {
        all.push_back({raw[place], filled<std::string>(wsp_report_text, report, place)});
    }
    return all;
}

template <class Judge> struct Callback {
    Judge judge;
    SharedThrown thrown;

    static std::uint32_t run(void *context, const std::uint8_t *pattern,
                             std::size_t length) noexcept {
        auto *self = static_cast<Callback *>(context);
        try {
            return self->judge(Pattern(pattern, length)) ? WSP_ACCEPT : WSP_REJECT;
        } catch (...) {
            self->thrown->keep(std::current_exception());
            return WSP_FAIL;
        }
    }

    static void destroy(void *context) noexcept { delete static_cast<Callback *>(context); }
};

// The C interface reads a null staff list as none, and an empty view may be null.
inline const char *file_data(std::optional<std::string_view> file) noexcept {
    if (!file) {
        return nullptr;
    }
    return file->empty() ? "" : file->data();
}

} // namespace detail

// A flow, or a part of one; see the WSP_STEP constants. A task converts to a step.
class Step {
public:
    Step(Task task) : Step(WSP_STEP_TASK, task) {}

    static Step sequence(View<Step> parts) { return of(WSP_STEP_SEQUENCE, parts); }
    static Step parallel(View<Step> branches) { return of(WSP_STEP_PARALLEL, branches); }
    static Step choice(View<Step> branches) { return of(WSP_STEP_CHOICE, branches); }
    // These two take their parts in order.
    static Step optional(View<Step> parts) { return of(WSP_STEP_OPTIONAL, parts); }
    static Step repeat(View<Step> parts) { return of(WSP_STEP_REPEAT, parts); }
    static Step any_of(const std::vector<std::vector<Task>> &sets) {
        std::vector<Step> parts;
        parts.reserve(sets.size());
        for (const auto &set : sets) {
            parts.push_back(parallel(std::vector<Step>(set.begin(), set.end())));
        }
        return of(WSP_STEP_ANY_OF, parts);
    }

private:
    friend class Builder;
    // No valid flow has more steps. The sets of an any-of step add two levels.
    static constexpr std::size_t most_steps = std::size_t{WSP_MAX_TASKS} * (WSP_MAX_FLOW_DEPTH + 2);

    Step(std::uint32_t kind, std::uint32_t value) : steps_{wsp_step{kind, value}} {}

    static Step of(std::uint32_t kind, View<Step> parts) {
        Step whole(kind, static_cast<std::uint32_t>(parts.size()));
        for (const Step &part : parts) {
            const std::vector<wsp_step> &steps = part.flat();
            if (whole.steps_.size() + steps.size() > most_steps) {
                throw Error(WSP_ERROR_TOO_LARGE,
                            "the flow is past the limit of " + std::to_string(WSP_MAX_TASKS) +
                                " tasks, nested " + std::to_string(WSP_MAX_FLOW_DEPTH) + " deep");
            }
            whole.steps_.insert(whole.steps_.end(), steps.begin(), steps.end());
        }
        return whole;
    }

    [[nodiscard]] const std::vector<wsp_step> &flat() const {
        if (steps_.empty()) {
            throw Error(WSP_ERROR_INVALID_ARGUMENT, "a step has been moved from");
        }
        return steps_;
    }

    // As C takes them. A tree would recurse when it is copied or destroyed.
    std::vector<wsp_step> steps_;
};

class Schema : public detail::Handle<wsp_schema, wsp_schema_free> {
public:
    // Reads the content of a file in any format. Messages cite `name`.
    static Schema load(std::string_view data, std::string_view name = {},
                       std::optional<std::string_view> staff = {}) {
        return {nullptr, wsp_schema_load, name.data(), name.size(), data.data(), data.size(),
                detail::file_data(staff), staff.value_or("").size()};
    }
    // Reads a file, with any staff list and model that it names.
    static Schema open(std::string_view path) {
        return {nullptr, wsp_schema_open, path.data(), path.size()};
    }

    // `entity` is WSP_TASK, WSP_USER or WSP_CONSTRAINT.
    [[nodiscard]] std::uint32_t count(std::uint32_t entity) const {
        return ask<std::uint32_t>(wsp_schema_count, entity);
    }
    [[nodiscard]] std::string name(std::uint32_t entity, std::uint32_t number) const {
        return detail::filled<std::string>(wsp_schema_name, get(), entity, number);
    }
    [[nodiscard]] std::uint32_t find(std::uint32_t entity, std::string_view name) const {
        return ask<std::uint32_t>(wsp_schema_find, entity, name.data(), name.size());
    }

    // The doubts about the files from which it was loaded, each with its place.
    [[nodiscard]] std::vector<std::string> warnings() const {
        std::vector<std::string> all(ask<std::uint32_t>(wsp_schema_warning_count));
        for (std::uint32_t number = 0; number < all.size(); ++number) {
            all[number] = detail::filled<std::string>(wsp_schema_warning, get(), number);
        }
        return all;
    }

    Check check(Numbers plan) const {
        std::uint32_t flags = 0;
        const detail::Owned<wsp_report, wsp_report_free> report(
            ask<wsp_report *>(wsp_schema_check, plan.data(), plan.size(), &flags));
        return {(flags & WSP_PLAN_AUTHORIZED) != 0, (flags & WSP_PLAN_ELIGIBLE) != 0,
                (flags & WSP_PLAN_COMPLETE) != 0, detail::findings(report.get())};
    }

    [[nodiscard]] std::string denial_text(Task task, User user, const Answer &denial) const {
        return detail::filled<std::string>(wsp_schema_denial_text, get(), task, user, &denial);
    }

private:
    friend class Builder;
    friend class Monitor;
    friend class Solver;
    template <class Function, class... Arguments>
    Schema(detail::SharedThrown thrown, Function make, Arguments... arguments)
        : Handle(std::move(thrown), make, arguments...) {}
};

class Builder : public detail::Handle<wsp_builder, wsp_builder_free> {
public:
    Builder(std::uint32_t tasks, std::uint32_t users)
        : Handle(std::make_shared<detail::Thrown>(), wsp_builder_new, tasks, users) {}

    // As Schema::load, for a caller who has more to add.
    static Builder load(std::string_view data, std::string_view name = {},
                        std::optional<std::string_view> staff = {}) {
        return {data, name, staff, {}};
    }
    // The same for a policy that takes its tasks and its flow from a BPMN model.
    static Builder load_process(std::string_view data, std::string_view model,
                                std::string_view name = {},
                                std::optional<std::string_view> staff = {}) {
        return {data, name, staff, model};
    }

    void authorize(Task task, Numbers users) {
        call(wsp_builder_authorize, task, users.data(), users.size());
    }
    void set_name(std::uint32_t entity, std::uint32_t number, std::string_view name) {
        call(wsp_builder_set_name, entity, number, name.data(), name.size());
    }
    void set_flow(const Step &flow) {
        call(wsp_builder_set_flow, flow.flat().data(), flow.flat().size());
    }
    // The schema gets a further task for each user after the first, so plans grow by as many.
    void set_count(Task task, std::uint32_t count) { call(wsp_builder_set_count, task, count); }
    void mark_starting(Task task) { call(wsp_builder_mark_starting, task); }
    std::uint32_t add_equivalence(std::string_view name, Numbers classes) {
        return add(wsp_builder_add_equivalence, name.data(), name.size(), classes.data(),
                   classes.size());
    }
    std::uint32_t add_relation(std::string_view name, std::uint32_t kind, Numbers users) {
        return add(wsp_builder_add_relation, name.data(), name.size(), kind, users.data(),
                   users.size());
    }

    ConstraintId add_separation(Numbers first, Numbers second) {
        return add_sides(first, second, wsp_builder_add_separation);
    }
    ConstraintId add_binding(Numbers first, Numbers second) {
        return add_sides(first, second, wsp_builder_add_binding);
    }
    ConstraintId add_same_class(std::uint32_t equivalence, Numbers first, Numbers second) {
        return add_sides(first, second, wsp_builder_add_same_class, equivalence);
    }
    ConstraintId add_different_class(std::uint32_t equivalence, Numbers first, Numbers second) {
        return add_sides(first, second, wsp_builder_add_different_class, equivalence);
    }
    ConstraintId add_related(std::uint32_t relation, Numbers first, Numbers second) {
        return add_sides(first, second, wsp_builder_add_related, relation);
    }
    ConstraintId add_tasks_per_user(std::uint32_t min, std::uint32_t max, Numbers scope) {
        return add(wsp_builder_add_tasks_per_user, min, max, scope.data(), scope.size());
    }
    ConstraintId add_at_most(std::uint32_t users, Numbers scope) {
        return add(wsp_builder_add_at_most, users, scope.data(), scope.size());
    }
    ConstraintId add_at_least(std::uint32_t users, Numbers scope) {
        return add(wsp_builder_add_at_least, users, scope.data(), scope.size());
    }
    ConstraintId add_max_workload(std::uint32_t tasks) {
        return add(wsp_builder_add_max_workload, tasks);
    }
    ConstraintId add_table(Numbers scope, Numbers rows) {
        return add(wsp_builder_add_table, scope.data(), scope.size(), rows.data(), rows.size());
    }
    ConstraintId add_one_team(Numbers scope, const std::vector<std::vector<User>> &teams) {
        std::vector<User> members;
        std::vector<std::uint32_t> sizes;
        for (const auto &team : teams) {
            members.insert(members.end(), team.begin(), team.end());
            sizes.push_back(static_cast<std::uint32_t>(team.size()));
        }
        return add(wsp_builder_add_one_team, scope.data(), scope.size(), members.data(),
                   members.size(), sizes.data(), sizes.size());
    }
    ConstraintId add_super_user(std::uint32_t limit, Numbers scope, Numbers super_users) {
        return add(wsp_builder_add_super_user, limit, scope.data(), scope.size(),
                   super_users.data(), super_users.size());
    }
    ConstraintId add_assignment_dependent(Task if_task, Numbers if_users, Task then_task,
                                          Numbers then_users) {
        return add(wsp_builder_add_assignment_dependent, if_task, if_users.data(), if_users.size(),
                   then_task, then_users.data(), then_users.size());
    }
    ConstraintId add_capacity(User user, std::uint32_t tasks) {
        return add(wsp_builder_add_capacity, user, tasks);
    }

    // `judge` takes a Pattern and returns whether it is acceptable. The library keeps it for as
    // long as it is needed. If it throws, the call that asked fails with WSP_ERROR_CALLBACK.
    template <class Judge>
    ConstraintId add_callback(Numbers scope, Judge judge, std::uint32_t flags = 0) {
        static_assert(std::is_same_v<std::invoke_result_t<Judge &, Pattern>, bool>,
                      "a callback returns bool: WSP_REJECT would count as true");
        using Callback = detail::Callback<Judge>;
        // The library owns the context from here on, even if the call fails.
        return add(wsp_builder_add_callback, scope.data(), scope.size(), &Callback::run,
                   new Callback{std::move(judge), thrown()}, &Callback::destroy, flags);
    }

    [[nodiscard]] Schema build() { return {thrown(), wsp_builder_build, get()}; }

private:
    Builder(std::string_view data, std::string_view name, std::optional<std::string_view> staff,
            std::optional<std::string_view> model)
        : Handle(std::make_shared<detail::Thrown>(), wsp_builder_load_process, name.data(),
                 name.size(), data.data(), data.size(), detail::file_data(staff),
                 staff.value_or("").size(), detail::file_data(model), model.value_or("").size()) {}

    template <class Function, class... Arguments>
    std::uint32_t add(Function function, Arguments... arguments) {
        return ask<std::uint32_t>(function, arguments...);
    }
    template <class Function, class... Relation>
    ConstraintId add_sides(Numbers first, Numbers second, Function function, Relation... relation) {
        return add(function, relation..., first.data(), first.size(), second.data(), second.size());
    }
};

} // namespace wsp

#endif // WSP_SCHEMA_HPP
