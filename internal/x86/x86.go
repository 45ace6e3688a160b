// Package x86 turns the intermediate form into AVX-512 or AVX2 machine code
// while the program runs, so that users' functions get it as built-in models do.
package x86

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sys/cpu"

	"github.com/forebay-hydro/forebay/internal/image"
	"github.com/forebay-hydro/forebay/internal/ir"
)

// A Set is an instruction set.
type Set string

// The instruction sets.
const (
	AVX2   Set = "avx2"
	AVX512 Set = "avx512"
)

// Width returns the number of lanes.
func (s Set) Width() int {
	if s == AVX512 {
		return 16
	}
	return 8
}

// String returns the set's usual name.
func (s Set) String() string {
	if s == AVX512 {
		return "AVX-512"
	}
	return "AVX2"
}

// Sets returns the instruction sets of this processor, the best first.
func Sets() (sets []Set) {
	if runtime.GOARCH != "amd64" || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || !cpu.X86.HasBMI2 {
		return nil
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		sets = append(sets, AVX512)
	}
	return append(sets, AVX2)
}

// A Function is executable code. It is safe for concurrent use.
type Function struct {
	entry   *byte
	scratch sync.Pool
}

// Compile makes a program executable. Its Point has dim numbers.
func Compile(p *ir.Program, set Set, dim int) (*Function, error) {
	if !slices.Contains(Sets(), set) {
		return nil, fmt.Errorf("this processor does not have %v", set)
	}
	if slices.ContainsFunc(p.Code, func(v *ir.Value) bool { return v.Op == ir.Foreign }) {
		return nil, errors.New("OpenCL C does not run on the processor")
	}
	text, entry, size := compile(p, set, dim)
	memory, err := executable(text)
	if err != nil {
		return nil, fmt.Errorf("the system does not allow code made at run time: %w", err)
	}
	f := &Function{entry: &memory[entry]}
	f.scratch.New = func() any { return new(image.Aligned(size / 4)) }
	runtime.AddCleanup(f, release, memory)
	return f, nil
}

// Call runs the code on an image, with some arguments and a Point as float32 bits.
func (f *Function) Call(words []uint32, args []int, x []uint32) { f.run(enter, words, args, x) }

// CallBriefly is Call for code that is sure to return within milliseconds. It holds up
// the collector for as long, but spares the cores the scheduler's watch over system calls.
func (f *Function) CallBriefly(words []uint32, args []int) { f.run(call, words, args, nil) }

func (f *Function) run(start func(code *byte, data, scratch *uint32), words []uint32, args []int, x []uint32) {
	memory := f.scratch.Get().(*[]uint32)
	for i, arg := range args {
		(*memory)[i] = uint32(arg)
	}
	copy((*memory)[point/4:], x)
	start(f.entry, &words[0], &(*memory)[0])
	f.scratch.Put(memory)
	runtime.KeepAlive(words)
}
