package wsp

// #include <wsp.h>
import "C"

import (
	"errors"
	"fmt"
	"math"
	"unsafe"
)

// The library keeps no pointer to its inputs, so these lend it Go's memory.

func start[T ~uint32](numbers []T) *C.uint32_t {
	return (*C.uint32_t)(unsafe.Pointer(unsafe.SliceData(numbers)))
}

func size[T any](items []T) C.size_t { return C.size_t(len(items)) }

func chars(text string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(text))) }

// counts refuses numbers that would wrap around in C, where they could turn a constraint off.
func counts(numbers ...int) error {
	for _, number := range numbers {
		if number < 0 || uint64(number) > math.MaxUint32 {
			return invalid("%d is not a count from 0 to %d", number, uint32(math.MaxUint32))
		}
	}
	return nil
}

// readAll calls a C function that copies items out, again if they are more than this likely count.
func readAll[T any](count C.size_t, read func(first *T, capacity C.size_t, count *C.size_t, e errorOut) C.wsp_status) ([]T, error) {
	for {
		// A text ends with a NUL.
		items := make([]T, count+1)
		err := try(func(e errorOut) C.wsp_status { return read(&items[0], size(items), &count, e) })
		if err == nil {
			return items[:count], nil
		}
		if !errors.Is(err, errNoRoom) {
			return nil, err
		}
	}
}

func readText(read textReader) (string, error) { return asText(readAll(255, read)) }

type textReader = func(text *C.char, capacity C.size_t, length *C.size_t, e errorOut) C.wsp_status

func asText(text []C.char, err error) (string, error) {
	return C.GoStringN(unsafe.SliceData(text), C.int(len(text))), err
}

// nameOf names a constant, or numbers one from a later library.
func nameOf[T ~uint32](constant T, names ...string) string {
	if uint64(constant) < uint64(len(names)) {
		return names[constant]
	}
	return fmt.Sprintf("%T(%d)", constant, uint32(constant))
}

// orZero makes sure that a failed call gives no result.
func orZero[T any](result T, err error) (T, error) {
	if err != nil {
		var zero T
		return zero, err
	}
	return result, nil
}
