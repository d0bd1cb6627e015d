package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"wsp"
)

const policy = `version = 2
users = ["ann", "bob", "cat"]
[tasks]
request = { grant = ["ann", "bob"] }
approve = { grant = ["ann", "bob"] }
file = { grant = ["cat"] }
[[constraints]]
kind = "separation"
tasks = ["request", "approve"]
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// serve starts a service on loopback, and returns the address of its cases.
func serve(t *testing.T, database string) string {
	monitor := must(wsp.NewMonitor(must(wsp.Load("", []byte(policy), nil)), wsp.MonitorOptions{}))
	cases := must(openStore(database))
	server := httptest.NewServer(routes(monitor, cases))
	t.Cleanup(func() {
		server.Close()
		cases.db.Close()
		monitor.Close()
	})
	return server.URL + "/cases/"
}

func send(method, url, user string) string {
	request := must(http.NewRequest(method, url, nil))
	request.Header.Set("X-User", user)
	response := must(http.DefaultClient.Do(request))
	defer response.Body.Close()
	return fmt.Sprintf("%d %s", response.StatusCode, must(io.ReadAll(response.Body)))
}

func TestACaseOutlivesItsService(t *testing.T) {
	database := filepath.Join(t.TempDir(), "cases?.db")
	for _, step := range [][4]string{
		{"POST", "1/tasks/request", "ann", `404 `},
		{"PUT", "1", "", `201 {"version":1,"facts":[]}`},
		{"POST", "1/tasks/request", "", `404 `},
		{"POST", "1/tasks/request", "ann", `200 {"reason":"none","text":"","verdict":"allow"}`},
		{"PUT", "1", "", `409 `},
		{"POST", "1/tasks/approve", "ann", `403 {"reason":"breaks","text":"the case would break the rule`},
		{"GET", "1/tasks", "bob", `200 {"tasks":["approve"],"verdict":"all_listed"}`},
	} {
		if got := send(step[0], serve(t, database)+step[1], step[2]); !strings.HasPrefix(got, step[3]) {
			t.Errorf("%v: got %s", step, got)
		}
	}
}

func TestRacingClaimsAreDecidedOneAfterAnother(t *testing.T) {
	// Two services, so that no lock in one process could be the cure.
	database := filepath.Join(t.TempDir(), "cases.db")
	services := []string{serve(t, database), serve(t, database)}
	claims := [][2]string{{"request", "ann"}, {"approve", "ann"}, {"file", "cat"}}
	for id := range 100 {
		send("PUT", fmt.Sprint(services[0], id), "")
		allowed := make([]bool, len(claims))
		var racers sync.WaitGroup
		for index, claim := range claims {
			racers.Add(1)
			go func() {
				defer racers.Done()
				answer := send("POST", fmt.Sprint(services[index%2], id, "/tasks/", claim[0]), claim[1])
				allowed[index] = strings.HasPrefix(answer, "200")
			}()
		}
		racers.Wait()

		saved := send("GET", fmt.Sprint(services[1], id), "")
		if allowed[0] == allowed[1] || !allowed[2] {
			t.Fatalf("case %d: allowed %v, and stored %s", id, allowed, saved)
		}
		for index, claim := range claims {
			if strings.Contains(saved, `"`+claim[0]+`"`) != allowed[index] {
				t.Fatalf("case %d: allowed %v, but stored %s", id, allowed, saved)
			}
		}
	}
}
