// Timer replays the benchmark's requests: timer POLICY REQUESTS. See benches/src/parts/services.rs.
package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"wsp"
)

func main() {
	monitor := must(wsp.OpenMonitor(os.Args[1], wsp.MonitorOptions{TimeLimit: time.Minute}))
	requests := strings.TrimSpace(string(must(os.ReadFile(os.Args[2]))))
	// As a request's context does, this one can end.
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	out := bufio.NewWriter(os.Stdout)
	defer out.Flush()

	cases := map[string]wsp.SavedCase{}
	for _, request := range strings.Split(requests, "\n") {
		fields := strings.Fields(request)
		ask, saved := monitor.Decide, cmp.Or(cases[fields[1]], wsp.EmptyCase)
		if fields[0] == "claim" {
			ask = monitor.Claim
		}
		start := time.Now()
		ruling := must(ask(ctx, saved, fields[2], fields[3]))
		elapsed := time.Since(start)
		cases[fields[1]] = ruling.Case
		fmt.Fprintln(out, ruling.Verdict.StableName(), elapsed.Nanoseconds())
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
