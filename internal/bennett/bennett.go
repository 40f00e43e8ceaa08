// Package bennett is the acceptance ratio (Bennett, J. Comput. Phys. 22, 245 (1976)). If w is the work βΔU of a
// change from one state to another, then for any offset C, and best for one near βΔF,
//
//	exp(C − βΔF) = ⟨1/(1 + exp(w − C))⟩ forth / ⟨1/(1 + exp(C − w))⟩ back.
package bennett

import "math"

// Fermi is the term that one sample adds, given its work βΔU less the offset.
func Fermi(work float64) float64 { return 1 / (1 + math.Exp(work)) }

// Rise is βΔF from one state to the other, given the means of [Fermi] on the way there and on the way back.
func Rise(offset, forth, back float64) float64 { return offset - math.Log(forth/back) }
