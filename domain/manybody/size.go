package manybody

import (
	"math"
	"slices"
)

// A staticCrystal is a perfect fcc crystal of embedded atoms.
type staticCrystal struct {
	spacing float64 // of nearest neighbors
	density float64 // ρ at an atom
	energy  float64 // for each atom
}

// atomsPerVolume is the number density.
func (c staticCrystal) atomsPerVolume() float64 {
	return math.Sqrt2 / (c.spacing * c.spacing * c.spacing)
}

// An atomSize describes the crystal that a potential was made for.
type atomSize struct {
	staticCrystal
	cohesion float64 // or 0, if the atoms bind into none

	// Number densities: the range of a safe start, and that beyond which the crystal has collapsed.
	thinnest, densest, collapsed float64
}

// sigma is such that the crystal has a number density of σ⁻³.
func (s atomSize) sigma() float64 { return s.spacing / math.Pow(2, 1.0/6) }

// energyScale is some tens of k_B·T of any liquid of these atoms. Tables are in eV.
func (s atomSize) energyScale() float64 { return max(s.cohesion, 1) }

// compression is the ratio of successive distances in a scan of the tables.
const compression = 0.998

// compress returns crystals from a spacing of the cutoff to about an eighth of that.
func (t *Tables) compress() (curve []staticCrystal) {
	const reach = 12                  // half edges of the cubic cell
	var shells [reach * reach]float64 // sites, by their squared distance in those
	for i := range (2 * reach) * (2 * reach) * (2 * reach) {
		x, y, z := i%(2*reach)-reach, i/(2*reach)%(2*reach)-reach, i/(4*reach*reach)-reach
		if n := x*x + y*y + z*z; n > 0 && n < len(shells) && n%2 == 0 {
			shells[n]++
		}
	}
	for spacing := t.cutoff; spacing*reach > t.cutoff*math.Sqrt2; spacing *= compression {
		c := staticCrystal{spacing: spacing}
		for n, count := range shells {
			if r := spacing * math.Sqrt(float64(n)/2); count > 0 && r < t.cutoff {
				c.energy += count * t.pair.Value(r) / 2
				c.density += count * t.density.Value(r)
			}
		}
		c.energy += t.embedded(c.density)
		curve = append(curve, c)
	}
	return curve
}

// size finds the physical crystal. Atoms that bind into none are as large as the spacing
// at which they begin to repel, or else half of the cutoff.
func (t *Tables) size() atomSize {
	curve, alone := t.compress(), t.embedded(0)
	// F(0) may be huge and mean nothing, so depths count from zero if they can.
	for _, zero := range []float64{min(alone, 0), alone} {
		if k, ok := physicalWell(curve, zero); ok {
			return sizeAt(curve[k:], zero-curve[k].energy)
		}
	}
	const repulsion = 0.1 // eV
	k := slices.IndexFunc(curve, func(c staticCrystal) bool { return c.energy > alone+repulsion })
	if k < 0 {
		k = slices.IndexFunc(curve, func(c staticCrystal) bool { return c.spacing < t.cutoff/2 })
	}
	return sizeAt(curve[k:], 0)
}

// physicalWell picks a minimum of the energy. Tables hold anything where they were not
// fitted, so neither the deepest nor the outermost will do: a collapsed crystal may lie
// further in, and narrow wells of any depth further out, where F wiggles at low densities.
// But a metal's well is broad, at 0.3 to 0.6 in ln(spacing). So this takes the broadest of those
// near the outermost broad one or, if none is broad, of all.
func physicalWell(curve []staticCrystal, zero float64) (best int, ok bool) {
	const narrow, broad, near = 0.1, 0.25, 0.95
	broadest, innermost := narrow, 0.0
	for k := 1; k < len(curve)-1 && curve[k].spacing > innermost; k++ {
		if e := curve[k].energy; !(e < zero && e < curve[k-1].energy && e <= curve[k+1].energy) {
			continue
		}
		if width := breadth(curve, k, zero); width > broadest {
			best, broadest, ok = k, width, true
		}
		if broadest > broad && innermost == 0 {
			innermost = near * curve[k].spacing
		}
	}
	return best, ok
}

// breadth is the range of ln(spacing) about a minimum in which the energy stays in the
// lower half of its well.
func breadth(curve []staticCrystal, k int, zero float64) float64 {
	bottom := curve[k].energy
	inside := func(i int) bool {
		return i >= 0 && i < len(curve) && curve[i].energy >= bottom && curve[i].energy <= (bottom+zero)/2
	}
	first, last := k, k
	for inside(first - 1) {
		first--
	}
	for inside(last + 1) {
		last++
	}
	return math.Log(curve[first].spacing / curve[last].spacing)
}

// sizeAt describes the first crystal of a curve.
func sizeAt(curve []staticCrystal, cohesion float64) atomSize {
	s := atomSize{staticCrystal: curve[0], cohesion: cohesion}
	thinning, squeezing := 0.75, 1.5
	if cohesion == 0 { // the size is then a rough one
		thinning, squeezing = 0.1, 4
	}
	n := s.atomsPerVolume()
	s.thinnest, s.densest, s.collapsed = thinning*n, densestSafe(curve, squeezing*n), 10*n
	top := curve[0]
	for _, c := range curve {
		if c.energy > top.energy {
			top = c
		}
		if c.energy < top.energy-s.energyScale() {
			s.collapsed = min(s.collapsed, top.atomsPerVolume())
			break
		}
	}
	return s
}

// densestSafe is a limit on the number density, unless the first crystal of a curve gives
// way before that. It is then where the pressure is half of the most that the crystal bears.
func densestSafe(curve []staticCrystal, limit float64) float64 {
	const stride = 10 // which smooths rough tables
	var pressures []float64
	for k := stride; k < len(curve) && curve[k].atomsPerVolume() < 2*limit; k += stride {
		a, b := curve[k-stride], curve[k]
		pressure := (b.energy - a.energy) / (1/a.atomsPerVolume() - 1/b.atomsPerVolume())
		pressures = append(pressures, pressure)
		if half := slices.Max(pressures) / 2; pressure < half {
			step := slices.IndexFunc(pressures, func(p float64) bool { return p >= half })
			return min(curve[stride*(step+1)].atomsPerVolume(), limit)
		}
	}
	return limit
}

// shortest is the distance from which on sampling follows the tables. Many turn over at short
// distances, behind a barrier that no atom climbs, but which an insertion or a long step would
// jump. It is the top of that barrier, or else as far in as the energy is of any account.
func (t *Tables) shortest(size atomSize) float64 {
	scale := size.energyScale()
	others := size.density - t.density.Value(size.spacing)
	rest, restInCrystal := t.easiestApproach(size.spacing, size.staticCrystal), t.approach(size.spacing, others)
	largestShare := t.embedding.Step * (mostGrains >> grainBits) / 4
	var summit, height float64
	r := size.spacing
	for ; r > 0.05*size.spacing && math.Abs(t.density.Value(r*compression)) < largestShare; r *= compression {
		rise := t.easiestApproach(r, size.staticCrystal) - rest
		unreachable := t.approach(r, others)-restInCrystal > scale
		switch {
		case summit > 0 && rise < -scale, height > 10*scale && rise < 0.9*height:
			return summit
		case unreachable && rise > 1e4*scale:
			return r
		case unreachable && rise > height:
			summit, height = r, rise
		}
	}
	return r
}

// FirstSummit is the distance of the first summit of [Model.PairEnergy] inside the deepest
// crystal, whether or not atoms could get there.
func (t *Tables) FirstSummit() float64 {
	var deepest staticCrystal
	cohesion, alone := 0.0, t.embedded(0)
	for _, c := range t.compress() {
		if alone-c.energy > cohesion {
			deepest, cohesion = c, alone-c.energy
		} else if c.spacing < 0.7*deepest.spacing && c.energy-alone > cohesion {
			break
		}
	}
	summit, height := deepest.spacing, t.easiestApproach(deepest.spacing, deepest)
	for r := summit; r > 0.05*deepest.spacing && height < 1e4*cohesion; r *= compression {
		if u := t.easiestApproach(r, deepest); u > height {
			summit, height = r, u
		} else if height > cohesion && u < 0.9*height {
			break
		}
	}
	return summit
}
