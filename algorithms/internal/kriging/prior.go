package kriging

import "slices"

// A Prior is what the data have taught of the size of each process and of their own noise, as plain data.
// The zero value is that of no data.
type Prior struct {
	Variances [][]float64 `store:"variances"` // by family and scale
	Noise     float64     `store:"noise"`     // the factor, of one or more, by which rough data scatter beyond their variances
}

func (p Prior) apply(families []Family) []Family {
	families = slices.Clone(families)
	for k, variances := range p.Variances {
		families[k].Variances = variances
	}
	return families
}

const (
	// faith is the number of degrees of freedom that the expected variance of a scale counts for.
	faith = 0.5
	// decay is the most by which a variance is expected to fall from one scale to the next. So whatever is rough
	// on a scale that the data resolve is also taken to be rough on those that they do not.
	decay = 1.0 / 300
)

// Learn returns a prior under which the data are more likely than under that of the fit, by one step of
// MacKay's iteration . The families are those that the fit was given.
func (f *Fit) Learn(expected []Family) Prior {
	precision := f.precision()
	// Each variance has the squared size of its process, and the degrees of freedom that the data fix in it.
	type evidence struct{ squares, freedom float64 }
	weigh := func(e *evidence, i, j int, covariance float64) {
		if i != j {
			covariance *= 2
		}
		e.squares += covariance * f.weights[i] * f.weights[j]
		e.freedom += covariance * precision.At(i, j)
	}
	var next Prior
	for k, family := range f.families {
		found, variances := make([]evidence, len(family.Variances)), slices.Clone(family.Variances)
		for i := 0; i < len(f.data) && !family.Fixed; i++ {
			for j := i; j < len(f.data); j++ {
				covariances(&f.data[i].Probes[k], &f.data[j].Probes[k], len(found), func(scale int, c float64) { weigh(&found[scale], i, j, c) })
			}
		}
		for scale := 0; scale < len(found) && !family.Fixed; scale++ {
			guess, now := expected[k].Variances[scale], variances[scale]
			if scale > 0 {
				guess = max(guess, decay*variances[scale-1])
			}
			variances[scale] = (now*now*max(found[scale].squares, 0) + faith*guess) / (now*max(found[scale].freedom, 0) + faith)
		}
		next.Variances = append(next.Variances, variances)
	}
	const faithInNoise = 10
	var noise evidence
	for j, d := range f.data {
		for i := max(j-1, 0); i <= j && d.Rough; i++ {
			weigh(&noise, i, j, f.noiseIn(f.data, i, j))
		}
	}
	next.Noise = max((f.noise*noise.squares+faithInNoise)/(noise.freedom+faithInNoise), 1)
	return next
}

// Scales returns a family of so many, whose first has some size.
func Scales(size float64, count int) (family Family) {
	for range count {
		family.Variances, size = append(family.Variances, size*size), size/12
	}
	return family
}

// Fit is [New], after some steps of [Fit.Learn] that it keeps.
func (p *Prior) Fit(expected []Family, data []Datum, steps int) *Fit {
	for range steps {
		*p = New(*p, expected, data).Learn(expected)
	}
	return New(*p, expected, data)
}
