package wsp

// #include <wsp.h>
import "C"

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
)

// A handle owns a C pointer, and frees it once it is closed and no call is using it. Close never
// waits, so even a callback may call it.
type handle[P any] struct {
	*resource[P]
	// family is nil if there are no callbacks to ask, and once the pointer is freed.
	family *family
	// turn holds a token while a call runs. It is nil if calls need not take turns.
	turn chan struct{}
	// schema, unless nil, is closed when the pointer is freed.
	schema *Schema

	// holders counts the running calls, and one more until it is closed.
	holders atomic.Int64
	closed  atomic.Bool
}

// A resource is the part of a handle that has the finalizer. The handle cannot: its callbacks may
// lead back to it, and Go never collects a cycle with a finalizer in it.
type resource[P any] struct {
	*kind[P]
	pointer P
}

func (r *resource[P]) release() { r.free(r.pointer) }

// A kind is what the handles of one C type have in common.
type kind[P any] struct {
	name       string
	takesTurns bool
	free       func(P)
	// stop, unless nil, makes a running call end soon.
	stop func(P)
}

func (k *kind[P]) own(pointer P, family *family) *handle[P] {
	h := &handle[P]{resource: &resource[P]{k, pointer}, family: family}
	h.holders.Store(1)
	if k.takesTurns {
		h.turn = make(chan struct{}, 1)
	}
	// It cannot run during a call, since use needs the handle again afterwards.
	runtime.SetFinalizer(h.resource, (*resource[P]).release)
	return h
}

// derive owns what a C function makes from another handle, whose family it shares.
func derive[S, P any](k *kind[P], from *handle[S], create func(S, *P, errorOut) C.wsp_status) (made *handle[P], err error) {
	err = from.call(func(source S, e errorOut) C.wsp_status {
		var pointer P
		status := create(source, &pointer, e)
		made = k.own(pointer, from.family)
		return status
	})
	return made, err
}

// use lends the pointer to body. The context ends only the wait for a turn.
func (h *handle[P]) use(ctx context.Context, body func(P) error) (err error) {
	if h == nil {
		return invalid("a zero value is not usable: call its constructor")
	}
	if h.turn != nil {
		select {
		case h.turn <- struct{}{}:
			defer func() { <-h.turn }()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	if !h.enter() {
		return h.closedError()
	}
	defer func() {
		if !h.leave() {
			err = h.closedError()
		}
	}()
	return h.run(body)
}

// run is for a caller who has entered.
func (h *handle[P]) run(body func(P) error) error {
	if h.family == nil {
		return body(h.pointer)
	}
	h.family.enter()
	defer h.family.leave()
	return h.family.explain(body(h.pointer))
}

// call makes one C call that takes no context.
func (h *handle[P]) call(function func(P, errorOut) C.wsp_status) error {
	return h.use(context.Background(), func(pointer P) error {
		return try(func(e errorOut) C.wsp_status { return function(pointer, e) })
	})
}

func (k *kind[P]) closedError() error { return fmt.Errorf("%w %s", ErrClosed, k.name) }

func (h *handle[P]) enter() (open bool) {
	for !h.closed.Load() {
		if count := h.holders.Load(); count > 0 && h.holders.CompareAndSwap(count, count+1) {
			return true
		}
	}
	return false
}

func (h *handle[P]) leave() (open bool) {
	if h.holders.Add(-1) == 0 {
		runtime.SetFinalizer(h.resource, nil)
		h.release()
		h.family = nil
		if h.schema != nil {
			h.schema.Close()
		}
	}
	return !h.closed.Load()
}

func (h *handle[P]) close() error {
	if h != nil && !h.closed.Swap(true) {
		if h.stop != nil {
			h.stop(h.pointer)
		}
		h.leave()
	}
	return nil
}
