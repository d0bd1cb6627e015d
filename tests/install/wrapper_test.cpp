// Tests wsp.hpp. sanitized.cmake builds this with AddressSanitizer, which also finds leaks.

#include <wsp.hpp>

#include <array>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <future>
#include <iostream>
#include <numeric>

namespace {

void expect(bool holds, const char *condition, int line) {
    if (!holds) {
        std::cerr << __FILE__ << ':' << line << ": expected " << condition << '\n';
        std::exit(EXIT_FAILURE);
    }
}
#define EXPECT(...) expect(__VA_ARGS__, #__VA_ARGS__, __LINE__)

wsp_status status_of(const std::function<void()> &action) {
    try {
        action();
        return WSP_OK;
    } catch (const wsp::Error &error) {
        return error.status();
    }
}

std::vector<std::uint32_t> first(std::uint32_t count) {
    std::vector<std::uint32_t> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

// Every user may do every task.
wsp::Builder open_builder(std::uint32_t tasks, std::uint32_t users) {
    wsp::Builder builder(tasks, users);
    for (const wsp::Task task : first(tasks)) {
        builder.authorize(task, first(users));
    }
    return builder;
}

// Of the 9 plans that give two tasks to three users.
std::size_t plans_left(const std::function<void(wsp::Builder &)> &constrain) {
    wsp::Builder builder = open_builder(2, 3);
    builder.add_equivalence("site", {7, 7, 9});
    builder.add_relation("manager", WSP_RELATION_DIRECT_MANAGER, {1, WSP_NONE, WSP_NONE});
    constrain(builder);
    const wsp::Report report = wsp::Solver(builder.build()).enumerate(9);
    EXPECT(report.verdict == WSP_ALL_LISTED);
    return report.plans.size();
}

void every_kind_of_constraint_binds() {
    EXPECT(plans_left([](auto &b) { b.add_separation({0}, {1}); }) == 6);
    EXPECT(plans_left([](auto &b) { b.add_binding({0}, {1}); }) == 3);
    EXPECT(plans_left([](auto &b) { b.add_tasks_per_user(2, 3, {0, 1}); }) == 3);
    EXPECT(plans_left([](auto &b) { b.add_at_most(1, {0, 1}); }) == 3);
    EXPECT(plans_left([](auto &b) { b.add_at_least(2, std::array<wsp::Task, 2>{0, 1}); }) == 6);
    EXPECT(plans_left([](auto &b) { b.add_max_workload(1); }) == 6);
    EXPECT(plans_left([](auto &b) { b.add_same_class(0, {0}, {1}); }) == 5);
    EXPECT(plans_left([](auto &b) { b.add_different_class(0, {0}, {1}); }) == 4);
    EXPECT(plans_left([](auto &b) { b.add_related(0, {0}, {1}); }) == 1);
    EXPECT(plans_left([](auto &b) { b.add_table({1, 0}, {0, 1, 2, 2}); }) == 2);
    EXPECT(plans_left([](auto &b) { b.add_one_team({0, 1}, {{0, 1}, {1, 2}}); }) == 7);
    EXPECT(plans_left([](auto &b) { b.add_super_user(1, {0, 1}, {2}); }) == 7);
    EXPECT(plans_left([](auto &b) { b.add_assignment_dependent(0, {0, 1}, 1, {2}); }) == 5);
    EXPECT(plans_left([](auto &b) { b.add_capacity(2, 1); }) == 8);
    const auto differ = [](wsp::Pattern pattern) { return pattern[1] == 2; };
    EXPECT(plans_left([&](auto &b) { b.add_callback({0, 1}, differ); }) == 6);
}

const char *const two_steps = "#Steps: 2\n#Users: 2\n#Constraints: 1\nSeparation-of-duty s1 s2\n";

void a_policy_has_warnings_and_names_in_any_case() {
    const wsp::Schema schema = wsp::Schema::load("version = 1\ntasks = []", "", "user,enabled\nAnn,no");
    EXPECT(schema.warnings().size() == 1 && schema.warnings().at(0).find("staff list:2:5: ") == 0);
    EXPECT(schema.find(WSP_USER, "ann") == 0);
    EXPECT(wsp::Schema::load(two_steps).warnings().empty());
}

void a_policy_takes_its_tasks_from_a_model() {
    const auto *const model = "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'>"
                              "<process><task id='a'/><task id='b' name='Sign'/></process></definitions>";
    const wsp::Schema schema = wsp::Builder::load_process("version = 2", model).build();
    EXPECT(schema.name(WSP_TASK, 1) == "b" && schema.warnings().size() == 2);
}

void a_loaded_schema_solves_and_checks() {
    const wsp::Schema schema = wsp::Schema::load(two_steps);
    wsp::Solver solver(schema);
    wsp::Plan plan = {schema.find(WSP_USER, "u2"), WSP_NONE};
    EXPECT(solver.solve(plan, plan).satisfiable() && plan == wsp::Plan{1, 0});
    EXPECT(solver.statistic(WSP_STATISTIC_USER_CLASSES) == 1);

    const wsp::Check check = schema.check({0, 0});
    EXPECT(check.authorized && !check.eligible && check.complete);
    EXPECT(check.findings.at(0).constraint == 0 && !check.findings.at(0).text.empty());

    solver.set_time_limit(std::chrono::seconds(-1));
    EXPECT(solver.solve(plan).reason == WSP_REASON_TIME_LIMIT);
    solver.set_time_limit(std::chrono::hours::max());
    EXPECT(solver.solve(plan).verdict == WSP_SATISFIABLE);
}

void long_names_and_lists_come_back_whole() {
    const std::string name = std::string(200, 'x') + '\0' + "é";
    wsp::Builder builder = open_builder(1, 1000);
    builder.set_name(WSP_TASK, 0, name);
    const wsp::Schema schema = builder.build();
    EXPECT(schema.name(WSP_TASK, 0) == name);

    wsp::Case the_case(schema);
    std::vector<wsp::User> users;
    EXPECT(wsp::Solver(schema).work_list(the_case, 0, users).verdict == WSP_ALL_LISTED);
    EXPECT(users == first(1000));
}

void the_monitor_follows_a_case() {
    const wsp::Schema schema = wsp::Builder::load(two_steps).build();
    wsp::Solver solver(schema);
    wsp::Case the_case(schema);
    const auto reason = [&] { return solver.decide(the_case, 1, 1).reason; };

    EXPECT(solver.claim(the_case, 0, 0).allowed());
    const wsp::Answer denial = solver.claim(the_case, 1, 0);
    EXPECT(!denial.allowed() && denial.constraint == 0);
    EXPECT(!schema.denial_text(1, 0, denial).empty());
    std::vector<wsp::Task> tasks;
    EXPECT(solver.task_list(the_case, 1, tasks).verdict == WSP_ALL_LISTED);
    EXPECT(tasks == std::vector{1U});

    the_case.skip(1);
    EXPECT(reason() == WSP_REASON_SKIPPED);
    the_case.mark_absent(1);
    EXPECT(reason() == WSP_REASON_ABSENT);
    the_case.exclude(1, 1);
    the_case = wsp::Case(schema, the_case.facts());
    EXPECT(reason() == WSP_REASON_EXCLUDED && the_case.facts().size() == 4);
    the_case.clear_exclusions(1);
    the_case.mark_present(1);
    the_case.unskip(1);
    EXPECT(reason() == WSP_REASON_NONE);

    the_case.release(0);
    the_case.record(0, 1);
    wsp::Plan plan;
    EXPECT(solver.solve_case(the_case, plan).satisfiable() && plan == wsp::Plan{1, 0});
}

void a_case_is_saved_copied_and_explained() {
    std::ofstream("two_steps.txt") << two_steps;
    const wsp::Schema schema = wsp::Schema::open("two_steps.txt");
    EXPECT(status_of([] { (void)wsp::Schema::open("none.txt"); }) == WSP_ERROR_UNREADABLE);
    wsp::Case the_case(schema, {{WSP_FACT_EXCLUDED, 1, 1}});
    const wsp::Case copy = the_case.copy();
    the_case.mark_absent(0);
    EXPECT(wsp::Case::load(schema, the_case.save()).facts().size() == 2);
    EXPECT(status_of([&] { (void)wsp::Case::load(schema, ""); }) == WSP_ERROR_MALFORMED);

    the_case = copy.copy();
    const wsp::Report why = wsp::Solver(schema).why_not(the_case, 0, 0);
    EXPECT(std::string(why.verdict_name()) + ' ' + why.reason_name() == "deny cannot_complete");
    EXPECT(why.findings.back().text == "end the exclusion of u2 from s2");
}

void the_analyses_report() {
    const wsp::Schema schema = wsp::Schema::load(two_steps);
    wsp::Solver solver(schema);
    EXPECT(solver.explain().plans.size() == 1);
    EXPECT(solver.critical_users().findings.size() == 2);
    EXPECT(solver.resiliency(1).verdict == WSP_BLOCKED);

    const wsp::Case stuck(schema, {{WSP_FACT_ABSENT, WSP_NONE, 1}});
    const wsp::Report why = solver.explain(&stuck);
    EXPECT(why.verdict == WSP_UNSATISFIABLE && why.findings.at(1).fact == WSP_FACT_ABSENT);
    EXPECT(why.findings.at(1).text.find("u2") != std::string::npos);
}

using wsp::Step;
using Tasks = std::vector<wsp::Task>;
enum : wsp::User { Ann, Bob, Cat };

bool has(const std::vector<wsp::Finding> &findings, std::uint32_t kind) {
    return std::any_of(findings.begin(), findings.end(),
                       [&](const wsp::Finding &finding) { return finding.kind == kind; });
}

void every_kind_of_step_says_what_comes_next() {
    wsp::Builder builder = open_builder(9, 1);
    builder.set_flow(Step::sequence({Step::choice({0, 1}), Step::parallel({2, 3}),
                                     Step::any_of({{4, 5}, {6}}), Step::repeat({7}),
                                     Step::optional({8})}));
    wsp::Case the_case(builder.build());
    const std::vector<Tasks> offers = {{0, 1}, {2, 3}, {3}, {4, 5, 6}, {5, 6}, {7}};
    for (const Tasks &next : offers) {
        EXPECT(the_case.next_tasks() == next && !the_case.may_end());
        the_case.record(next.front(), Ann);
    }
    EXPECT(the_case.next_tasks() == Tasks{7, 8} && the_case.may_end());
}

void whoever_asks_loses_a_branch() {
    enum : wsp::Task { Ask, Left, Right };
    wsp::Builder builder(3, 2);
    builder.authorize(Ask, {Ann, Bob});
    builder.authorize(Left, {Ann});
    builder.authorize(Right, {Bob});
    builder.add_binding({Ask}, {Left});
    builder.add_binding({Ask}, {Right});
    builder.set_flow(Step::sequence({Ask, Step::choice({Left, Right})}));
    const wsp::Schema schema = builder.build();
    wsp::Solver solver(schema);
    const wsp::Report why = solver.explain();
    EXPECT(why.verdict == WSP_UNSATISFIABLE && has(why.findings, WSP_FINDING_WAY));
    EXPECT(has(schema.check({Ann, Ann, Bob}).findings, WSP_FINDING_OFF_WAY));

    wsp::Case the_case(schema);
    EXPECT(solver.decide(the_case, Left, Ann).reason == WSP_REASON_NOT_READY);
    EXPECT(solver.decide(the_case, Ask, Ann).reason == WSP_REASON_CANNOT_COMPLETE);
    the_case.skip(Right);
    EXPECT(solver.decide(the_case, Ask, Ann).allowed());
}

void an_earlier_author_reviews_only_after_a_release() {
    enum : wsp::Task { Draft, Review };
    wsp::Builder builder = open_builder(2, 3);
    builder.add_separation({Draft}, {Review});
    builder.set_flow(Step::repeat({Draft, Review}));
    const wsp::Schema schema = builder.build();
    wsp::Solver solver(schema);
    wsp::Case the_case(schema);
    the_case.record(Draft, Ann);
    the_case.record(Review, Bob);
    the_case.record(Draft, Cat);
    EXPECT(!solver.decide(the_case, Review, Ann).allowed());
    EXPECT(solver.claim(the_case, Review, Bob).allowed());

    the_case.release(Draft);
    EXPECT(the_case.facts().back().kind == WSP_FACT_RELEASED);
    wsp::Case replayed(schema, the_case.facts());
    EXPECT(replayed.next_tasks() == Tasks{Draft} && !replayed.may_end());
    replayed.record(Draft, Cat); // in place of the released one
    replayed.record(Draft, Cat); // a new round
    EXPECT(solver.decide(replayed, Review, Ann).allowed());
}

void a_count_takes_different_users() {
    enum : wsp::Task { Ask, Approve };
    wsp::Builder builder = open_builder(2, 3);
    builder.add_separation({Ask}, {Approve});
    builder.set_count(Approve, 2);
    const wsp::Schema schema = builder.build();
    wsp::Solver solver(schema);
    wsp::Case the_case(schema, {{WSP_FACT_DONE, Ask, Ann}, {WSP_FACT_DONE, Approve, Bob}});
    std::vector<wsp::User> users;
    EXPECT(solver.work_list(the_case, Approve, users).verdict == WSP_ALL_LISTED);
    EXPECT(users == std::vector<wsp::User>{Cat});
    wsp::Plan plan;
    EXPECT(solver.solve_case(the_case, plan).satisfiable() && plan == wsp::Plan{Ann, Bob, Cat});
    the_case.mark_absent(Cat);
    EXPECT(solver.explain(&the_case).verdict == WSP_UNSATISFIABLE);
}

void an_audit_finds_who_is_never_served() {
    enum { ask, approve };
    wsp::Builder builder = open_builder(2, 3);
    const auto line = builder.add_relation("", WSP_RELATION_DIRECT_MANAGER, {WSP_NONE, 0, 1});
    builder.add_related(line, {ask}, {approve});
    builder.mark_starting(ask);
    const wsp::Audit audit = wsp::Solver(builder.build()).audit();
    EXPECT(audit.verdict == WSP_ALL_LISTED && audit.findings.size() == 4);
    const wsp::AuditFinding &top = audit.findings[0];
    EXPECT(top.severity == WSP_SEVERITY_ERROR && top.limit == WSP_REASON_NONE);
    EXPECT(top.code == "never_served" && top.users == first(1) && top.constraints == first(1));
    EXPECT(top.reasons.size() == 1 && top.repairs.front() == "take s1 away from u1");
    EXPECT(top.ways.empty() && audit.findings[2].starters == std::vector<wsp::User>{1});

    builder.set_flow(wsp::Step::sequence({wsp::Task{ask}, wsp::Task{approve}}));
    wsp::Solver solver(builder.build());
    EXPECT(solver.audit().findings[0].ways == std::vector<std::vector<wsp::Task>>{{approve}});
    solver.cancel();
    EXPECT(solver.audit().findings[0].limit == WSP_REASON_CANCELLED);
}

void a_faulty_flow_throws() {
    wsp::Builder builder = open_builder(1, 1);
    const auto nested = [&](int depth) {
        return status_of([&] {
            Step flow = 0;
            for (int level = 1; level < depth; ++level) {
                flow = Step::optional({flow});
            }
            builder.set_flow(flow);
        });
    };
    EXPECT(nested(WSP_MAX_FLOW_DEPTH) == WSP_OK);
    EXPECT(nested(WSP_MAX_FLOW_DEPTH + 1) == WSP_ERROR_TOO_LARGE);
    EXPECT(nested(1000000) == WSP_ERROR_TOO_LARGE);
    for (const Step &flow : {Step::sequence({0, 0}), Step::choice({}), Step::any_of({{0}, {}})}) {
        EXPECT(status_of([&] { builder.set_flow(flow); }) == WSP_ERROR_INVALID_ARGUMENT);
    }
    Step moved = 0;
    const Step kept = std::move(moved);
    // NOLINTNEXTLINE(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
    EXPECT(status_of([&] { builder.set_flow(moved); }) == WSP_ERROR_INVALID_ARGUMENT);
    builder.set_flow(kept);
}

void failures_throw_and_moved_objects_are_safe() {
    EXPECT(status_of([] { wsp::Builder(129, 1); }) == WSP_ERROR_TOO_LARGE);
    EXPECT(status_of([] { wsp::Schema::load("#Steps: two"); }) == WSP_ERROR_MALFORMED);
    const std::string_view empty_staff;
    EXPECT(status_of([&] { wsp::Schema::load(two_steps, "", empty_staff); }) == WSP_ERROR_MALFORMED);

    const wsp::Schema schema = wsp::Schema::load(two_steps);
    EXPECT(status_of([&] { (void)schema.find(WSP_TASK, "s3"); }) == WSP_ERROR_NOT_FOUND);
    wsp::Solver solver(schema);
    wsp::Case moved(schema);
    wsp::Case kept = std::move(moved);
    // NOLINTBEGIN(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
    EXPECT(status_of([&] { (void)solver.claim(moved, 0, 0); }) == WSP_ERROR_INVALID_ARGUMENT);
    EXPECT(status_of([&] { (void)solver.explain(&moved); }) == WSP_ERROR_INVALID_ARGUMENT);
    // NOLINTEND(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
    EXPECT(solver.claim(kept, 0, 0).allowed());
}

void a_lambda_lives_as_long_as_it_is_needed() {
    const auto token = std::make_shared<int>();
    const auto holder = [&] {
        auto move_only = std::make_unique<std::shared_ptr<int>>(token);
        return [held = std::move(move_only)](wsp::Pattern) { return true; };
    };
    std::optional<wsp::Solver> solver;
    {
        wsp::Builder builder = open_builder(9, 2);
        EXPECT(status_of([&] { builder.add_callback({9}, holder()); }) == WSP_ERROR_OUT_OF_RANGE);
        builder.add_callback(first(9), holder());
        solver.emplace(builder.build());
    }
    wsp::Plan plan;
    EXPECT(solver->solve(plan).satisfiable() && token.use_count() == 2);
    solver.reset();
    EXPECT(token.use_count() == 1);
}

void an_exception_goes_around_the_library() {
    bool fails = true;
    wsp::Builder builder = open_builder(9, 2);
    builder.add_callback(first(9), [&](wsp::Pattern) { return fails ? throw 42 : true; });
    wsp::Solver solver(builder.build());
    wsp::Plan plan;
    int caught = 0;
    try {
        (void)solver.solve(plan);
    } catch (const wsp::Error &error) {
        EXPECT(error.status() == WSP_ERROR_CALLBACK);
        try {
            std::rethrow_if_nested(error);
        } catch (int cause) {
            caught = cause;
        }
    }
    EXPECT(caught == 42);
    fails = false;
    EXPECT(solver.solve(plan).satisfiable());
}

void another_thread_cancels() {
    std::promise<void> started;
    wsp::Builder builder = open_builder(40, 40);
    builder.add_callback(first(40), [&, is_first = true](wsp::Pattern) mutable {
        if (std::exchange(is_first, false)) {
            started.set_value();
        }
        return false;
    });
    wsp::Solver solver(builder.build());
    wsp::Plan plan;
    auto endless = std::async(std::launch::async, [&] { return solver.solve(plan); });
    started.get_future().wait();
    solver.cancel();
    EXPECT(endless.get().reason == WSP_REASON_CANCELLED);
    solver.resume();
    EXPECT(solver.solve(plan, first(40)).verdict == WSP_UNSATISFIABLE);
}

wsp::Schema four_eyes(const std::string &approvers, const std::string &flow = {}) {
    return wsp::Schema::load("version = 3\n" + flow + R"(
        users = ["ann", "bob"]
        constraints = [{ name = "four eyes", kind = "separation", tasks = ["request", "approve"] }]
        tasks.request.grant = "everyone"
        tasks.approve.grant = )" + approvers);
}

using Texts = std::vector<std::string>;

template <class Case> void follow_an_open_claim(const wsp::Monitor &monitor, Case order) {
    EXPECT(monitor.assign(order, "request", "ann").allowed());
    EXPECT(monitor.decide(order, "approve", "ann").rule == "four eyes");
    EXPECT(monitor.claim(order, "request", "bob").reason == WSP_REASON_CLAIMED_BY_ANOTHER);
    EXPECT(monitor.work_list(order, "approve").items == Texts{"bob"});
    monitor.unassign(order, "request", "ann");
    EXPECT(monitor.claim(order, "approve", "ann").allowed());

    monitor.apply(order, WSP_ASK_ABSENT, {}, "bob");
    EXPECT(monitor.decide(order, "request", "bob").text == "bob is absent");
    monitor.retract(order, WSP_ASK_ABSENT, {}, "bob");
    EXPECT(monitor.task_list(order, "bob").items == Texts{"request"});
    EXPECT(monitor.next_tasks(order).items == Texts{"request"} && !monitor.may_end(order));
    monitor.apply(order, WSP_ASK_RECORD, "request", "bob");
    EXPECT(monitor.may_end(order));
    EXPECT(status_of([&] { (void)monitor.claim(order, "pay", "ann"); }) == WSP_ERROR_NOT_FOUND);
    EXPECT(status_of([&] { monitor.apply(order, WSP_ASK_CLAIM, "request", "ann"); }) ==
           WSP_ERROR_INVALID_ARGUMENT);
}

void an_open_claim_counts_in_memory_and_in_text() {
    const wsp::Monitor monitor(four_eyes("'everyone'"));
    follow_an_open_claim(monitor, monitor.new_case());
    follow_an_open_claim(monitor, std::string(wsp::empty_case));
}

void a_monitor_swaps_its_policy_and_answers_json() {
    wsp::Monitor monitor(four_eyes("['ann']"));
    monitor.set_time_limit(std::chrono::minutes(1));
    const wsp::Ruling why = monitor.why_not(wsp::empty_case, "request", "ann");
    EXPECT(why.causes.back() == "only ann may do approve");
    EXPECT(why.repairs.back() == "let bob do approve");

    wsp::CaseLog order = monitor.new_case();
    const std::string claim = R"({"op": "claim", "task": "approve", "user": "ann", "note": "hi"})";
    EXPECT(monitor.ask_json(order, claim).find(R"("evidence")") != std::string::npos);
    EXPECT(monitor.load_case(order.save()).save().find(R"("hi")") != std::string::npos);
    EXPECT(monitor.ask_json("{").find(R"({"error")") == 0);

    monitor.swap_policy(four_eyes("'everyone'", "flow = ['request', 'approve']"));
    EXPECT(monitor.decide(wsp::empty_case, "request", "ann").allowed());
    EXPECT(monitor.decide(order, "request", "bob").reason == WSP_REASON_OFF_FLOW);

    const wsp::CaseLog moved = std::move(order);
    // NOLINTNEXTLINE(bugprone-use-after-move)
    EXPECT(status_of([&] { monitor.ask_json(order, claim); }) == WSP_ERROR_INVALID_ARGUMENT);
}

void an_exception_goes_around_a_monitor() {
    wsp::Monitor monitor(open_builder(12, 12).build());
    wsp::Builder throwing = open_builder(12, 12);
    throwing.add_callback(first(12), [](wsp::Pattern) -> bool { throw std::range_error("mine"); });
    monitor.swap_policy(throwing.build());
    std::string cause;
    try {
        (void)monitor.decide(wsp::empty_case, "s1", "u1");
    } catch (const wsp::Error &error) {
        try {
            std::rethrow_if_nested(error);
        } catch (const std::range_error &mine) {
            cause = mine.what();
        }
    }
    EXPECT(cause == "mine");
}

} // namespace

int main() {
    const auto tests = {
        every_kind_of_constraint_binds,
        a_policy_has_warnings_and_names_in_any_case,
        a_policy_takes_its_tasks_from_a_model,
        a_loaded_schema_solves_and_checks,
        long_names_and_lists_come_back_whole,
        the_monitor_follows_a_case,
        a_case_is_saved_copied_and_explained,
        the_analyses_report,
        every_kind_of_step_says_what_comes_next,
        whoever_asks_loses_a_branch,
        an_earlier_author_reviews_only_after_a_release,
        a_count_takes_different_users,
        an_audit_finds_who_is_never_served,
        a_faulty_flow_throws,
        failures_throw_and_moved_objects_are_safe,
        a_lambda_lives_as_long_as_it_is_needed,
        an_exception_goes_around_the_library,
        another_thread_cancels,
        an_open_claim_counts_in_memory_and_in_text,
        a_monitor_swaps_its_policy_and_answers_json,
        an_exception_goes_around_a_monitor,
    };
    for (const auto test : tests) {
        test();
    }
    std::cout << tests.size() << " tests of wsp.hpp passed against wsp " << wsp::version() << '\n';
}
