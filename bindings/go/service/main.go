// Service is an example of a reference monitor behind HTTP, with its cases in SQLite.
//
//	PUT  /cases/{id}               starts a case
//	GET  /cases/{id}               gives it as saved
//	GET  /cases/{id}/tasks         lists what the user may do now
//	POST /cases/{id}/tasks/{task}  claims a task for the user
//
// It takes the user from the header X-User, so put it behind a proxy that authenticates and sets
// that. SIGHUP reloads the policy.
package main

import (
	"flag"
	"log"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"wsp"
)

func main() {
	policy := flag.String("policy", "policy.toml", "the policy")
	database := flag.String("database", "cases.db", "the SQLite file, which several services may share")
	address := flag.String("listen", "127.0.0.1:8080", "the address to serve")
	flag.Parse()

	monitor, err := wsp.OpenMonitor(*policy, wsp.MonitorOptions{Warn: func(it string) { log.Print(it) }})
	if err != nil {
		log.Fatal(err)
	}
	cases, err := openStore(*database)
	if err != nil {
		log.Fatal(err)
	}

	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	go func() {
		for range hangups {
			if err := monitor.Load(*policy); err != nil {
				log.Print("the old policy stays in force: ", err)
			}
		}
	}()

	server := http.Server{Addr: *address, Handler: routes(monitor, cases), ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
