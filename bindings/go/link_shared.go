//go:build wsp_shared

package wsp

// #cgo pkg-config: wsp
import "C"
