//go:build !wsp_shared

package wsp

// Each way to link has a file of its own, since Go's build cache misses a tag on a #cgo line.

// #cgo pkg-config: wsp-static
import "C"
