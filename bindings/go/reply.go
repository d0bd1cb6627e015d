package wsp

// #include <wsp.h>
import "C"

import (
	"context"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// A reply is where a monitor puts its answer.
type reply struct {
	pointer *C.wsp_reply
	answer  C.wsp_answer
}

// replies holds the idle ones.
var replies sync.Pool

// withReply makes a call that the context can cancel, and reads its reply unless it fails.
func (m *Monitor) withReply(ctx context.Context, call func(*C.wsp_monitor, *reply, errorOut) C.wsp_status, read func(*reply)) error {
	r, _ := replies.Get().(*reply)
	if r == nil {
		r = new(reply)
		if err := try(func(e errorOut) C.wsp_status { return C.wsp_reply_new(&r.pointer, e) }); err != nil {
			return err
		}
		runtime.SetFinalizer(r, func(r *reply) { C.wsp_reply_free(r.pointer) })
	}
	defer replies.Put(r)
	r.answer = C.wsp_answer{}
	err := m.serve(ctx, func(monitor *C.wsp_monitor, _ *family) error {
		return watch(ctx, &r.answer, r.cancel, r.resume, func() error {
			return try(func(e errorOut) C.wsp_status { return call(monitor, r, e) })
		})
	})
	if err == nil {
		read(r)
	}
	return err
}

func (r *reply) cancel() { C.wsp_reply_cancel(r.pointer, 1) }
func (r *reply) resume() { C.wsp_reply_cancel(r.pointer, 0) }

// append copies the texts of a part.
func (r *reply) append(texts []string, part C.uint32_t) []string {
	var count C.size_t
	first := C.wsp_reply_part(r.pointer, part, &count)
	texts = slices.Grow(texts, int(count))
	for _, text := range unsafe.Slice(first, count) {
		texts = append(texts, C.GoStringN(text.start, C.int(text.length)))
	}
	return texts
}

// text is for a part that has one at most.
func (r *reply) text(part C.uint32_t) string { return strings.Join(r.append(nil, part), "") }
