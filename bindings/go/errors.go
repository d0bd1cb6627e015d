package wsp

// #include <wsp.h>
import "C"

import (
	"errors"
	"fmt"
)

// ErrClosed is the error of a call on something that was closed before the call ended.
var ErrClosed = errors.New("wsp: closed")

// A Status is the kind of an [Error]. Test for one with [errors.Is].
type Status uint32

// The kinds of error.
const (
	ErrInvalidArgument Status = C.WSP_ERROR_INVALID_ARGUMENT // such as an empty scope
	ErrOutOfRange      Status = C.WSP_ERROR_OUT_OF_RANGE     // a number is not in the schema
	ErrTooLarge        Status = C.WSP_ERROR_TOO_LARGE        // the input is past a documented limit
	ErrUnsupported     Status = C.WSP_ERROR_UNSUPPORTED      // by the engine, or by this build
	ErrCallback        Status = C.WSP_ERROR_CALLBACK         // a callback failed or panicked
	ErrOutOfMemory     Status = C.WSP_ERROR_OUT_OF_MEMORY    // the system refused memory
	ErrInternal        Status = C.WSP_ERROR_INTERNAL         // the library withheld a wrong answer
	ErrBusy            Status = C.WSP_ERROR_BUSY             // another call is using the builder
	ErrNotFound        Status = C.WSP_ERROR_NOT_FOUND        // nothing has that name
	ErrMalformed       Status = C.WSP_ERROR_MALFORMED        // the text being loaded has a mistake
	ErrUnreadable      Status = C.WSP_ERROR_UNREADABLE       // a file could not be opened or read

	// The package asks again with more room, so callers never see this one.
	errNoRoom Status = C.WSP_ERROR_NO_ROOM
)

func (s Status) Error() string {
	return "wsp: " + nameOf(s, "ok", "invalid argument", "out of range", "too large", "unsupported",
		"callback", "out of memory", "internal", "busy", "no room", "not found", "malformed", "unreadable")
}

// An Error says why the library refused a call.
type Error struct {
	Status  Status
	Message string
	// Cause is, for ErrCallback, the callback's own error or a *PanicError. If several callbacks
	// of one schema fail at once, it is that of any of them.
	Cause error
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return fmt.Sprintf("wsp: %s: %v", e.Message, e.Cause)
	}
	return "wsp: " + e.Message
}

// Is reports whether target is the error's status.
func (e *Error) Is(target error) bool { return target == e.Status }

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

// A PanicError holds what a callback panicked with, and where.
type PanicError struct {
	Value any
	Stack []byte
}

func (e *PanicError) Error() string { return fmt.Sprintf("panic: %v", e.Value) }

func invalid(format string, values ...any) error {
	return &Error{Status: ErrInvalidArgument, Message: fmt.Sprintf(format, values...)}
}

// errorOut is the last parameter of every C function that can fail.
type errorOut = **C.wsp_error

// try turns the status of a C call into an error.
func try(call func(errorOut) C.wsp_status) error {
	var failure *C.wsp_error
	status := call(&failure)
	if status == C.WSP_OK {
		return nil
	}
	defer C.wsp_error_free(failure)
	var length C.size_t
	message := C.wsp_error_message(failure, &length)
	return &Error{Status: Status(status), Message: C.GoStringN(message, C.int(length))}
}
