//go:build !amd64

package x86

// These are never reached: no instruction set is on offer.
func enter(*byte, *uint32, *uint32) {}
func call(*byte, *uint32, *uint32)  {}
