package wsp_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"wsp"
)

func pkgConfig(question string) string {
	return strings.TrimSpace(string(must(exec.Command("pkg-config", question, "wsp").Output())))
}

func header() string {
	folder := strings.ReplaceAll(pkgConfig("--variable=includedir"), `\ `, " ")
	return string(must(os.ReadFile(filepath.Join(folder, "wsp.h"))))
}

func sources() string {
	var all []byte
	for _, path := range append(must(filepath.Glob("*.go")), "callback.c") {
		if !strings.HasSuffix(path, "_test.go") {
			all = append(all, must(os.ReadFile(path))...)
		}
	}
	return string(all)
}

// matches returns the groups of each match, of which there must be some.
func matches(t *testing.T, pattern, text string) [][]string {
	found := regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
	if len(found) == 0 {
		t.Fatalf("nothing matches %s", pattern)
	}
	return found
}

func TestVersion(t *testing.T) { equal(t, wsp.Version(), pkgConfig("--modversion")) }

// unbound is what a Monitor has no use for: it keeps cases as text, and gets evidence as JSON.
var unbound = regexp.MustCompile(
	`^(wsp_case_log_\w+|wsp_monitor_ask|WSP_ASK_RELEASE|WSP_FLAG_EVIDENCE|WSP_PART_(POLICY|GRANT|RULES_JUDGED))$`)

func TestEverythingInTheHeaderIsBound(t *testing.T) {
	words := regexp.MustCompile(`\w+`).FindAllString(sources(), -1)
	for _, match := range matches(t, `(?m)^(?:#define (WSP_\w+) |\w[\w *]*\b(wsp_\w+)\()`, header()) {
		if name := match[1] + match[2]; slices.Contains(words, name) == unbound.MatchString(name) {
			t.Errorf("%s must be either used or listed as unbound", name)
		}
	}
}

// The compiler takes each value from the header, so only a mix-up of names is left to find.
func TestConstantsAreNamedAsInTheHeader(t *testing.T) {
	squash := strings.NewReplacer("ERROR_", "ERR", "_", "")
	for _, match := range matches(t, `(?m)^(?:\t|const )(\w+) +(?:\w+ +)?= C\.WSP_(\w+)`, sources()) {
		equal(t, strings.ToUpper(match[1]), squash.Replace(match[2]))
	}
}

func TestConstantsPrintAsInTheHeader(t *testing.T) {
	text := header()
	for prefix, constant := range map[string]func(uint32) any{
		`// Verdict.*\n#define WSP_`: func(value uint32) any { return wsp.Verdict(value) },
		`#define WSP_REASON_`:        func(value uint32) any { return wsp.Reason(value) },
		`#define WSP_ERROR_`:         func(value uint32) any { return wsp.Status(value) },
		`#define WSP_ENGINE_`:        func(value uint32) any { return wsp.Engine(value) },
		`#define WSP_FACT_`:          func(value uint32) any { return wsp.FactKind(value) },
		`#define WSP_SEVERITY_`:      func(value uint32) any { return wsp.Severity(value) },
		`#define WSP_FINDING_`:       func(value uint32) any { return wsp.FindingKind(value) },
	} {
		for _, match := range matches(t, prefix+`(\w+) (\d+)`, text) {
			printed := fmt.Sprint(constant(uint32(must(strconv.Atoi(match[2])))))
			equal(t, strings.TrimPrefix(printed, "wsp: "), strings.ToLower(strings.ReplaceAll(match[1], "_", " ")))
		}
	}
	equal(t, wsp.Verdict(99).String(), "wsp.Verdict(99)")
}
