package solid

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The names of the main results.
const (
	FreeEnergy = "free_energy"
	Difference = "free_energy_difference"
)

// DifferenceMeaning words a [Difference].
func DifferenceMeaning(first, second string, e replica.Ensemble) string {
	letter := "F"
	if e == replica.NPT {
		letter = "G"
	}
	return fmt.Sprintf("β(%s of %s − %[1]s of %[3]s)/N", letter, second, first)
}

// Harmonic returns the harmonic free energy of one phase, the difference of two,
// or nothing for none.
func Harmonic(phases []crystal.Harmonic, beta float64) []result.Quantity {
	q := result.Quantity{Name: "harmonic_" + FreeEnergy, Meaning: "βF/N in the harmonic approximation"}
	for _, h := range phases {
		q.Value = h.FreeEnergy(beta)/float64(h.Sites) - q.Value
	}
	q.Value = scalar.Round(q.Value, 7) // the stiffness is a finite difference
	switch len(phases) {
	case 0:
		return nil
	case 2:
		q.Name, q.Meaning = "harmonic_"+Difference, "the difference in the harmonic approximation"
	}
	return []result.Quantity{q}
}

// Form says how a result for a crystal depends on size. The center of mass adds
// −ln N/(2N) to βF/N, and the missing long waves take 1/L from the displacements.
// Estimators that are only checks, and the harmonic values, have no limit taken.
func Form(name string, s scaling.Size) scaling.Form {
	for _, check := range []string{"harmonic", "bennett", "zwanzig", "jarzynski", "bound", "dissipation"} {
		if strings.Contains(name, check) {
			return scaling.Form{}
		}
	}
	switch {
	case strings.HasPrefix(name, "mean_squared_displacement"):
		return scaling.Form{Text: "a + b/L", Power: 1}
	case strings.HasPrefix(name, FreeEnergy) && name != Difference:
		return scaling.Form{Text: "a + b/N − ln N/(2N)", Power: 3, Known: func(s scaling.Size, _ *result.Findings) float64 {
			return -math.Log(s.Amount) / (2 * s.Amount)
		}}
	}
	return scaling.Usual(name, s)
}
