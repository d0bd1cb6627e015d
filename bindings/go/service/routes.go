package main

import (
	"database/sql"
	"encoding/json"
	"errors"
	"log"
	"net/http"

	"wsp"
)

type object = map[string]any

func routes(monitor *wsp.Monitor, cases store) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("PUT /cases/{id}", handler(func(r *http.Request) (int, any, error) {
		isNew, err := cases.start(r.Context(), r.PathValue("id"))
		if !isNew {
			return http.StatusConflict, object{"error": "the case exists"}, err
		}
		return http.StatusCreated, json.RawMessage(wsp.EmptyCase), err
	}))
	mux.Handle("GET /cases/{id}", handler(func(r *http.Request) (int, any, error) {
		saved, _, err := cases.read(r.Context(), r.PathValue("id"))
		return http.StatusOK, json.RawMessage(saved), err
	}))
	mux.Handle("GET /cases/{id}/tasks", handler(func(r *http.Request) (int, any, error) {
		saved, _, err := cases.read(r.Context(), r.PathValue("id"))
		if err != nil {
			return 0, nil, err
		}
		tasks, err := monitor.TaskList(r.Context(), saved, r.Header.Get("X-User"))
		return http.StatusOK, object{"verdict": tasks.Verdict.StableName(), "tasks": tasks.Items}, err
	}))
	mux.Handle("POST /cases/{id}/tasks/{task}", handler(func(r *http.Request) (int, any, error) {
		ruling, err := cases.claim(r.Context(), monitor, r.PathValue("id"), r.PathValue("task"), r.Header.Get("X-User"))
		status := http.StatusServiceUnavailable
		switch ruling.Verdict {
		case wsp.Allow:
			status = http.StatusOK
		case wsp.Deny:
			status = http.StatusForbidden
		}
		return status, object{
			"verdict": ruling.Verdict.StableName(), "reason": ruling.Reason.StableName(), "text": ruling.Text,
		}, err
	}))
	return mux
}

// A handler answers in JSON. If it fails, only the error counts.
type handler func(*http.Request) (status int, body any, err error)

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	status, body, err := h(r)
	switch {
	case errors.Is(err, sql.ErrNoRows), errors.Is(err, wsp.ErrNotFound):
		// The library's message suggests names, which callers have no business learning.
		status, body = http.StatusNotFound, object{"error": "there is no such case, task or user"}
	case err != nil:
		log.Printf("%s %q: %v", r.Method, r.URL.Path, err)
		status, body = http.StatusInternalServerError, object{"error": "the request failed"}
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	if err := json.NewEncoder(w).Encode(body); err != nil {
		log.Print(err)
	}
}
