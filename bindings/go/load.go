package wsp

// #include <wsp.h>
import "C"

import (
	"bytes"
	"unsafe"
)

// Load reads a schema from the bytes of a file in any format: a policy in TOML or JSON, or an
// instance in the keyword or matrix format. It opens no file. Messages cite the name, which may be
// empty. staff is nil, or a policy's staff list in CSV.
func Load(name string, data, staff []byte) (*Schema, error) {
	return newSchema(nil, func(schema **C.wsp_schema, e errorOut) C.wsp_status {
		return C.wsp_schema_load(chars(name), C.size_t(len(name)),
			untyped(data), size(data), untyped(staff), size(staff), schema, e)
	})
}

// Open reads a schema from the file at the path, with any staff list and model that it names. Those
// are looked for from its folder. A file that cannot be read is [ErrUnreadable].
func Open(path string) (*Schema, error) {
	return newSchema(nil, func(schema **C.wsp_schema, e errorOut) C.wsp_status {
		return C.wsp_schema_open(chars(path), C.size_t(len(path)), schema, e)
	})
}

// LoadBuilder is like [Load], but makes a builder, to which more can be added, such as callbacks.
func LoadBuilder(name string, data, staff []byte) (*Builder, error) {
	return newBuilder(func(builder **C.wsp_builder, e errorOut) C.wsp_status {
		return C.wsp_builder_load(chars(name), C.size_t(len(name)),
			untyped(data), size(data), untyped(staff), size(staff), builder, e)
	})
}

// LoadProcess is like [LoadBuilder], for a policy that takes its tasks and its flow from a BPMN
// model. The model stands for any file that the policy names.
func LoadProcess(name string, data, staff, model []byte) (*Builder, error) {
	return newBuilder(func(builder **C.wsp_builder, e errorOut) C.wsp_status {
		return C.wsp_builder_load_process(chars(name), C.size_t(len(name)), untyped(data), size(data),
			untyped(staff), size(staff), untyped(model), size(model), builder, e)
	})
}

// untyped copies the bytes, since cgo panics at a void pointer into an object that also holds
// pointers, such as a struct with a buffer. Only nil becomes NULL.
func untyped(data []byte) unsafe.Pointer {
	if data != nil && len(data) == 0 {
		return unsafe.Pointer(new(byte))
	}
	return unsafe.Pointer(unsafe.SliceData(bytes.Clone(data)))
}
