package domain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// Kernel is the instruction set that the pair loops use. The zero value is
// plain Go, and a larger one is faster. Kernels differ in rounding alone.
type Kernel int

// Kernels lists those that this processor runs, slowest first.
func Kernels() []Kernel {
	return []Kernel{Kernel(kernel.Scalar), Kernel(kernel.AVX2), Kernel(kernel.AVX512)}[:kernel.Best()+1]
}

func kernelNames() []string { return []string{"scalar", "avx2", "avx512"} }

func (k Kernel) String() string { return kernelNames()[k] }

// ChooseKernel returns the named kernel, or the fastest for an empty name.
func ChooseKernel(name string) (Kernel, error) {
	best := Kernel(kernel.Best())
	if name == "" {
		return best, nil
	}
	k := Kernel(slices.Index(kernelNames(), strings.ToLower(name)))
	if k < 0 {
		return 0, fmt.Errorf("unknown kernel %q: choose one of %s", name, strings.Join(kernelNames(), ", "))
	}
	if k > best {
		return 0, fmt.Errorf("this processor cannot run the %s kernel: its fastest is %s", k, best)
	}
	return k, nil
}
