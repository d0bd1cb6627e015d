package wsp

/*
#include <wsp.h>

wsp_status wspGoAddCallback(wsp_builder *builder, const uint32_t *scope, size_t scope_length,
                            uintptr_t context, uint32_t flags, uint32_t *constraint,
                            wsp_error **error);
*/
import "C"

import (
	"runtime/cgo"
	"runtime/debug"
	"sync/atomic"
	"unsafe"
)

// A Callback judges the pattern of a scope: one number for each task, in the scope's order, equal
// where the user is the same and counted from 1 in order of first appearance. A skipped task is 0.
//
// An error or a panic makes the call that asked fail with [ErrCallback]. A callback must never
// accept and reject one pattern, call [runtime.Goexit], or call any method but Close on its own
// schema and that schema's solvers and cases. It may run on any goroutine.
type Callback func(pattern []byte) (accept bool, err error)

// CallbackFlags say what a callback is prepared for.
type CallbackFlags uint32

const (
	// CallbackPartial lets it see patterns with 0 for tasks not yet assigned. It must reject one
	// only if it rejects every pattern that fills in some of the zeros.
	CallbackPartial CallbackFlags = C.WSP_CALLBACK_PARTIAL
	// CallbackThreadSafe lets it run on several goroutines at once. Callbacks without this flag
	// take turns with all others of their builder that lack it.
	CallbackThreadSafe CallbackFlags = C.WSP_CALLBACK_THREAD_SAFE
)

// AddCallback requires that the callback accepts the pattern of the scope. For a scope of up to 8
// tasks, Build tabulates the answers for the search.
//
// The callback is kept until the builder and all that came from it are closed.
func (b *Builder) AddCallback(scope []Task, flags CallbackFlags, callback Callback) (Constraint, error) {
	if callback == nil {
		return None, invalid("the callback is nil")
	}
	return add[Constraint](b, func(builder *C.wsp_builder, added *C.uint32_t, e errorOut) C.wsp_status {
		// The library releases the context, even if this call fails.
		context := cgo.NewHandle(&registration{callback, b.handle.failures})
		return C.wspGoAddCallback(builder, start(scope), size(scope), C.uintptr_t(context), C.uint32_t(flags), added, e)
	})
}

type registration struct {
	callback Callback
	failures *failures
}

// failures carries a callback's error around the library, which passes on only that there was one.
// A builder shares it with all that comes from it.
type failures struct{ latest atomic.Pointer[error] }

func (f *failures) explain(err error) error {
	if failed, ok := err.(*Error); ok && failed.Status == ErrCallback {
		if cause := f.latest.Load(); cause != nil {
			failed.Cause = *cause
		}
	}
	return err
}

func (r *registration) ask(pattern []byte) (accept bool, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = &PanicError{Value: value, Stack: debug.Stack()}
		}
	}()
	// Under GODEBUG=panicnil=1, a panic(nil) would otherwise read as a rejection.
	err = errPanicNil
	return r.callback(pattern)
}

var errPanicNil error = &PanicError{}

//export wspGoJudge
func wspGoJudge(context C.uintptr_t, pattern *C.uint8_t, length C.size_t) C.uint32_t {
	registered := cgo.Handle(context).Value().(*registration)
	// A copy, which the callback may keep or change.
	accept, err := registered.ask(C.GoBytes(unsafe.Pointer(pattern), C.int(length)))
	switch {
	case err != nil:
		cause := err
		registered.failures.latest.Store(&cause)
		return C.WSP_FAIL
	case accept:
		return C.WSP_ACCEPT
	default:
		return C.WSP_REJECT
	}
}

//export wspGoRelease
func wspGoRelease(context C.uintptr_t) { cgo.Handle(context).Delete() }
