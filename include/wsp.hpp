// wsp for C++17: owning handles, exceptions, and lambdas as callbacks, over the C interface.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// wsp.h documents each call and its thread rules, and defines the WSP_ constants. A call that fails
// throws wsp::Error, as does a call on an object that has been moved from.

#ifndef WSP_HPP
#define WSP_HPP

#include "wsp.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace wsp {

using Task = std::uint32_t;
using User = std::uint32_t;
using ConstraintId = std::uint32_t;
// A user for each task, and WSP_NONE where there is nobody.
using Plan = std::vector<User>;
using Fact = wsp_fact;

inline std::string_view version() noexcept { return wsp_version(); }

// A failed call. If a callback threw, that exception is nested: see std::rethrow_if_nested.
class Error : public std::runtime_error {
public:
    Error(wsp_status status, const std::string &message)
        : runtime_error(message), status_(status) {}
    [[nodiscard]] wsp_status status() const noexcept { return status_; }

private:
    wsp_status status_;
};

// A borrowed array: a vector, an array, a braced list, or a pointer and a size. Use it only as a
// parameter, since a braced list lasts no longer than the call.
template <class T> class View {
public:
    View() = default;
    // A template, so that {0, 1} is a list and never a null pointer and a size.
    template <class Pointer, std::enable_if_t<std::is_convertible_v<Pointer, const T *>, int> = 0>
    View(Pointer data, std::size_t size) : data_(data), size_(size) {}
    View(std::initializer_list<T> items) : View(std::data(items), items.size()) {}
    template <class Items, class = decltype(std::data(std::declval<const Items &>()))>
    View(const Items &items) : View(std::data(items), std::size(items)) {}

    [[nodiscard]] const T *data() const noexcept { return data_; }
    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] const T *begin() const noexcept { return data_; }
    [[nodiscard]] const T *end() const noexcept { return data_ + size_; }
    const T &operator[](std::size_t place) const noexcept { return data_[place]; }

private:
    const T *data_ = nullptr;
    std::size_t size_ = 0;
};

using Numbers = View<std::uint32_t>;
// What a callback judges; see wsp_callback.
using Pattern = View<std::uint8_t>;

struct [[nodiscard]] Answer : wsp_answer {
    [[nodiscard]] bool allowed() const noexcept { return verdict == WSP_ALLOW; }
    [[nodiscard]] bool satisfiable() const noexcept { return verdict == WSP_SATISFIABLE; }
    // Stable names, such as "deny" and "cannot_complete".
    [[nodiscard]] const char *verdict_name() const noexcept { return wsp_verdict_name(verdict); }
    [[nodiscard]] const char *reason_name() const noexcept { return wsp_reason_name(reason); }
};

struct Finding : wsp_finding {
    std::string text;
};

// The result of an analysis.
struct [[nodiscard]] Report : Answer {
    std::vector<Finding> findings;
    std::vector<Plan> plans;
};

// One finding of an audit; wsp_audit_numbers and wsp_audit_text describe the parts.
struct AuditFinding {
    std::uint32_t severity; // a WSP_SEVERITY constant
    std::uint32_t limit;    // WSP_REASON_NONE, or the limit that left it undecided
    std::string code;
    std::string sentence;
    std::vector<std::string> reasons;
    std::vector<std::string> repairs;
    std::vector<Task> tasks;
    std::vector<User> users;
    std::vector<User> starters;
    std::vector<ConstraintId> constraints;
    std::vector<std::vector<Task>> ways;
};

// Its verdict is WSP_ALL_LISTED, or WSP_UNKNOWN if a limit ended the call.
struct [[nodiscard]] Audit : Answer {
    std::vector<AuditFinding> findings;
};

// What the checker found in a plan.
struct [[nodiscard]] Check {
    bool authorized;
    bool eligible;
    bool complete;
    std::vector<Finding> findings;
};

namespace detail {

template <auto Free> struct Deleter {
    template <class T> void operator()(T *handle) const noexcept { Free(handle); }
};
template <class T, auto Free> using Owned = std::unique_ptr<T, Deleter<Free>>;

// Holds a callback's exception until the call that it failed has left the library. Calls that fail
// at the same time may get each other's, or none.
class Thrown {
public:
    void keep(std::exception_ptr exception) noexcept {
        const std::lock_guard<std::mutex> lock(mutex_);
        exception_ = std::move(exception);
    }
    std::exception_ptr take() noexcept {
        const std::lock_guard<std::mutex> lock(mutex_);
        return std::exchange(exception_, nullptr);
    }

private:
    std::mutex mutex_;
    std::exception_ptr exception_;
};
using SharedThrown = std::shared_ptr<Thrown>;

[[noreturn]] inline void fail(wsp_status status, wsp_error *raw, const SharedThrown &thrown) {
    const Owned<wsp_error, wsp_error_free> error(raw);
    std::size_t length = 0;
    const char *text = wsp_error_message(error.get(), &length);
    const std::string message(text, length);
    if (auto cause = status == WSP_ERROR_CALLBACK && thrown ? thrown->take() : nullptr) {
        try {
            std::rethrow_exception(std::move(cause));
        } catch (...) {
            std::throw_with_nested(Error(status, message));
        }
    }
    throw Error(status, message);
}

template <class Function, class... Arguments>
void call(const SharedThrown &thrown, Function function, Arguments... arguments) {
    wsp_error *error = nullptr;
    if (const wsp_status status = function(arguments..., &error); status != WSP_OK) {
        fail(status, error, thrown);
    }
}

// Calls a function that ends with an output array, its capacity and its length, and calls it again
// if `items` was too small. It allocates only to grow `items`.
template <class Items, class Function, class... Arguments>
void fill(Items &items, const SharedThrown &thrown, Function function, Arguments... arguments) {
    std::size_t length = 0;
    items.resize(std::max<std::size_t>(items.capacity(), 64));
    for (;;) {
        wsp_error *error = nullptr;
        const auto status = function(arguments..., items.data(), items.size(), &length, &error);
        if (status == WSP_OK) {
            return items.resize(length);
        }
        items.clear();
        if (status != WSP_ERROR_NO_ROOM) {
            fail(status, error, thrown);
        }
        wsp_error_free(error);
        items.resize(length + 1);
    }
}

template <class Items, class Function, class... Arguments>
Items filled(Function function, Arguments... arguments) {
    Items items;
    fill(items, nullptr, function, arguments...);
    return items;
}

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

inline AuditFinding audit_finding(const wsp_audit *audit, std::size_t place,
                                  const wsp_audit_finding &raw) {
    const auto texts = [&](std::uint32_t part, std::uint32_t count) {
        std::vector<std::string> all(count);
        for (std::uint32_t line = 0; line < count; ++line) {
            all[line] = filled<std::string>(wsp_audit_text, audit, place, part, line);
        }
        return all;
    };
    const auto numbers = [&](std::uint32_t part) {
        return filled<std::vector<std::uint32_t>>(wsp_audit_numbers, audit, place, part);
    };
    std::vector<std::vector<Task>> ways(1);
    for (const Task task : numbers(WSP_AUDIT_WAYS)) {
        if (task == WSP_NONE) {
            ways.emplace_back();
        } else {
            ways.back().push_back(task);
        }
    }
    ways.pop_back();
    return {raw.severity,
            raw.limit,
            texts(WSP_AUDIT_CODE, 1)[0],
            texts(WSP_AUDIT_SENTENCE, 1)[0],
            texts(WSP_AUDIT_REASON, raw.reasons),
            texts(WSP_AUDIT_REPAIR, raw.repairs),
            numbers(WSP_AUDIT_TASKS),
            numbers(WSP_AUDIT_USERS),
            numbers(WSP_AUDIT_STARTERS),
            numbers(WSP_AUDIT_CONSTRAINTS),
            std::move(ways)};
}

// Owns a C handle. It can be moved but not copied.
template <class T, auto Free> class Handle {
public:
    // The C handle, which this object still owns.
    [[nodiscard]] T *get() const noexcept { return handle_.get(); }

protected:
    template <class Function, class... Arguments>
    Handle(SharedThrown thrown, Function make, Arguments... arguments)
        : thrown_(std::move(thrown)) {
        T *made = nullptr;
        detail::call(thrown_, make, arguments..., &made);
        handle_.reset(made);
    }

    [[nodiscard]] const SharedThrown &thrown() const noexcept { return thrown_; }

    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments) const {
        detail::call(thrown_, function, get(), arguments...);
    }

    // For a function whose last output is its result.
    template <class Result, class Function, class... Arguments>
    Result ask(Function function, Arguments... arguments) const {
        Result result{};
        call(function, arguments..., &result);
        return result;
    }

private:
    Owned<T, Free> handle_;
    SharedThrown thrown_;
};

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

// Its methods state facts without judging them; Solver::claim checks first.
class Case : public detail::Handle<wsp_case, wsp_case_free> {
public:
    explicit Case(const Schema &schema, const std::vector<Fact> &facts = {})
        : Handle(nullptr, wsp_case_replay, schema.get(), facts.data(), facts.size()) {}

    // The text has names for numbers, so it loads into any schema that has those names.
    [[nodiscard]] std::string save() const {
        return detail::filled<std::string>(wsp_case_save, get());
    }
    static Case load(const Schema &schema, std::string_view text) {
        return {nullptr, wsp_case_load, schema.get(), text.data(), text.size()};
    }
    [[nodiscard]] Case copy() const { return {nullptr, wsp_case_copy, get()}; }

    void apply(Fact fact) { call(wsp_case_apply, fact.kind, fact.task, fact.user); }
    void retract(Fact fact) { call(wsp_case_retract, fact.kind, fact.task, fact.user); }
    [[nodiscard]] std::vector<Fact> facts() const {
        return detail::filled<std::vector<Fact>>(wsp_case_facts, get());
    }

    [[nodiscard]] std::vector<Task> next_tasks() const {
        std::vector<Task> tasks(WSP_MAX_TASKS);
        std::size_t count = 0;
        call(wsp_case_next, tasks.data(), tasks.size(), &count, nullptr);
        tasks.resize(count);
        return tasks;
    }
    [[nodiscard]] bool may_end() const {
        Task tasks[WSP_MAX_TASKS];
        std::size_t count = 0;
        return ask<std::uint32_t>(wsp_case_next, &tasks[0], std::size(tasks), &count) != 0;
    }

    void record(Task task, User user) { apply({WSP_FACT_DONE, task, user}); }
    void release(Task task) { retract({WSP_FACT_DONE, task, WSP_ANY_USER}); }
    void skip(Task task) { apply({WSP_FACT_SKIPPED, task, WSP_NONE}); }
    void unskip(Task task) { retract({WSP_FACT_SKIPPED, task, WSP_NONE}); }
    void exclude(Task task, User user) { apply({WSP_FACT_EXCLUDED, task, user}); }
    void readmit(Task task, User user) { retract({WSP_FACT_EXCLUDED, task, user}); }
    void clear_exclusions(Task task) { readmit(task, WSP_ANY_USER); }
    void mark_absent(User user) { apply({WSP_FACT_ABSENT, WSP_NONE, user}); }
    void mark_present(User user) { retract({WSP_FACT_ABSENT, WSP_NONE, user}); }

private:
    template <class Function, class... Arguments>
    Case(std::nullptr_t, Function make, Arguments... arguments)
        : Handle(nullptr, make, arguments...) {}
};

// Plans and lists go to a vector of the caller's, so that reusing it saves the allocation.
class Solver : public detail::Handle<wsp_solver, wsp_solver_free> {
public:
    explicit Solver(const Schema &schema)
        : Handle(schema.thrown(), wsp_solver_new, schema.get()), tasks_(schema.count(WSP_TASK)) {}

    void set_option(std::uint32_t option, std::uint64_t value) {
        call(wsp_solver_set_option, option, value);
    }
    // Takes a duration of any unit. One too long to count in nanoseconds means no limit.
    void set_time_limit(std::chrono::duration<double, std::nano> limit) {
        const double nanoseconds = std::max(0.0, limit.count());
        const bool fits = nanoseconds < static_cast<double>(UINT64_MAX);
        set_option(WSP_OPTION_TIME_LIMIT_NS,
                   fits ? static_cast<std::uint64_t>(nanoseconds) : UINT64_MAX);
    }
    [[nodiscard]] std::uint64_t statistic(std::uint32_t statistic) const {
        return ask<std::uint64_t>(wsp_solver_statistic, statistic);
    }
    // Any thread may call these two at any time.
    void cancel() noexcept { wsp_solver_cancel(get()); }
    void resume() noexcept { wsp_solver_resume(get()); }

    Answer solve(Plan &plan, Numbers pins = {}) {
        return find_plan(plan, wsp_solver_solve, pins.data(), pins.size());
    }
    Answer solve_case(Case &the_case, Plan &plan) {
        return find_plan(plan, wsp_solver_solve_case, the_case.get());
    }

    Answer decide(Case &the_case, Task task, User user) {
        return ask<Answer>(wsp_solver_decide, the_case.get(), task, user);
    }
    Answer claim(Case &the_case, Task task, User user) {
        return ask<Answer>(wsp_solver_claim, the_case.get(), task, user);
    }
    Answer work_list(Case &the_case, Task task, std::vector<User> &users) {
        return list(users, wsp_solver_work_list, the_case, task);
    }
    Answer task_list(Case &the_case, User user, std::vector<Task> &tasks) {
        return list(tasks, wsp_solver_task_list, the_case, user);
    }
    // The decision, and if the case could not be completed, the causes and repairs.
    Report why_not(Case &the_case, Task task, User user) {
        return analyse(wsp_solver_why_not, &the_case, task, user);
    }

    // Without a case, an analysis asks about the schema itself.
    Report explain(const Case *the_case = nullptr) { return analyse(wsp_solver_explain, the_case); }
    Report critical_users(const Case *the_case = nullptr) {
        return analyse(wsp_solver_critical_users, the_case);
    }
    Report resiliency(std::uint32_t absences, const Case *the_case = nullptr) {
        return analyse(wsp_solver_resiliency, the_case, absences);
    }
    Report enumerate(std::size_t most, const Case *the_case = nullptr) {
        return analyse(wsp_solver_enumerate, the_case, most);
    }
    Audit audit() {
        Audit audit{};
        const detail::Owned<wsp_audit, wsp_audit_free> raw(
            ask<wsp_audit *>(wsp_solver_audit, &audit));
        std::size_t count = 0;
        const wsp_audit_finding *findings = wsp_audit_findings(raw.get(), &count);
        for (std::size_t place = 0; place < count; ++place) {
            audit.findings.push_back(detail::audit_finding(raw.get(), place, findings[place]));
        }
        return audit;
    }

private:
    template <class Function, class... Arguments>
    Answer find_plan(Plan &plan, Function function, Arguments... arguments) {
        // The pins may lie in `plan`, so it must not move before the call.
        User found[WSP_MAX_TASKS];
        Answer answer{};
        call(function, arguments..., &answer, &found[0], std::size(found));
        plan.assign(found, found + tasks_);
        return answer;
    }

    template <class Function>
    Answer list(std::vector<std::uint32_t> &items, Function function, Case &the_case,
                std::uint32_t subject) {
        Answer answer{};
        detail::fill(items, thrown(), function, get(), the_case.get(), subject, &answer);
        return answer;
    }

    template <class Function, class... Arguments>
    Report analyse(Function function, const Case *the_case, Arguments... arguments) {
        if (the_case != nullptr && the_case->get() == nullptr) {
            throw Error(WSP_ERROR_INVALID_ARGUMENT, "the case has been moved from");
        }
        Report report{};
        const detail::Owned<wsp_report, wsp_report_free> raw(ask<wsp_report *>(
            function, the_case != nullptr ? the_case->get() : nullptr, arguments..., &report));
        report.findings = detail::findings(raw.get());
        std::size_t count = 0;
        const User *plan = wsp_report_plans(raw.get(), &count);
        for (; count > 0; --count, plan += tasks_) {
            report.plans.emplace_back(plan, plan + tasks_);
        }
        return report;
    }

    std::uint32_t tasks_;
};

} // namespace wsp

#endif // WSP_HPP
