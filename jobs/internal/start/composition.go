package start

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// label reads what the particles that a setup scatters are.
func (p *Reader) label(s *replica.Setup) (err error) {
	k, m := &p.Job.System, &p.Model
	var counts []float64
	switch given, bySpecies := k.Counts.Lookup(); {
	case bySpecies && k.Composition.Given():
		err = k.Composition.Errorf("follows from the particles of each species; remove it")
	case bySpecies:
		counts, err = m.BySpecies(given, 0, k.Counts.Errorf)
		if slices.ContainsFunc(counts, func(n float64) bool { return n != math.Floor(n) }) {
			err = k.Counts.Errorf("expected whole numbers; for shares, give composition")
		}
	case m.Shape != nil:
		s.Labels = polydisperse.Quantiles(m.Shape, s.Scatter)
	case len(m.Species) > 0:
		counts, err = p.shares(s)
	}
	for species, n := range counts {
		s.Labels = append(s.Labels, slices.Repeat([]float32{float32(species)}, int(n))...)
	}
	blame := k.Composition.Errorf
	if k.Counts.Given() {
		blame = k.Counts.Errorf
	}
	return cmp.Or(err, m.CheckCharge(s.Labels, blame))
}

// shares returns the whole numbers that come nearest to system.composition.
func (p *Reader) shares(s *replica.Setup) ([]float64, error) {
	key := &p.Job.System.Composition
	given, ok := key.Lookup()
	if !ok && s.Spectrum == nil {
		return nil, key.Errorf("missing; give the shares of the species, such as { %s = 0.5, %s = 0.5 }, or a table of their numbers as particles",
			p.Model.Species[0], p.Model.Species[1])
	}
	otherwise := 0.0
	if !ok { // the start does not matter
		otherwise = 1
	}
	shares, err := p.Model.BySpecies(given, otherwise, key.Errorf)
	if err != nil {
		return nil, err
	}
	if floats.Sum(shares) == 0 {
		return nil, key.Errorf("has no share above 0")
	}
	floats.Scale(float64(s.Scatter)/floats.Sum(shares), shares)
	counts, exact, placed := make([]float64, len(shares)), 0.0, 0.0
	for species, share := range shares {
		exact += share
		counts[species] = math.Round(exact) - placed
		placed += counts[species]
	}
	if s.Spectrum == nil && floats.Distance(counts, shares, math.Inf(1)) > 1e-6 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the numbers of the species are whole, %v, so the composition is not exactly that given", counts))
	}
	return counts, nil
}

// Activities reads the part of [state] that lets a mixture's composition change. It
// returns nil if there is none.
func (p *Reader) Activities(e *replica.Ensemble, f *domain.Fields) (s *move.Spectrum, err error) {
	k, m := &p.Job.State, &p.Model
	key, open := &k.LnActivityDifferences, k.LnActivities.Given()
	if open {
		key = &k.LnActivities
	}
	switch {
	case !m.Mixture && open:
		return nil, key.Errorf("expected a number, since there is no model.species or model.diameters")
	case !m.Mixture:
		return nil, nil
	case k.LnActivity.Given():
		return nil, k.LnActivity.Errorf("a mixture has many: expected %s", spreadShape(m))
	case open && k.LnActivityDifferences.Given():
		return nil, k.LnActivityDifferences.Errorf("follows from ln_activity; drop one of the two")
	case open && *e == replica.NPT:
		return nil, key.Errorf("with pressure as well, nothing would fix the size of the system; give ln_activity_difference instead")
	case !key.Given():
		return nil, nil
	case m.Ions:
		return nil, key.Errorf("%s; give the number of each species instead", model.LoneIons)
	}
	if s, err = spectrum(m, key, open); err != nil {
		return nil, err
	}
	if open {
		*e, f.LnActivity = replica.MuVT, slices.Max(s.LnActivities)
		floats.AddConst(-f.LnActivity, s.LnActivities)
	}
	return s, nil
}

func spreadShape(m *model.Model) string {
	if m.Shape != nil {
		return fmt.Sprintf("rows [diameter, βμ] from %.15g to %.15g", m.Finest, m.Sigma)
	}
	return fmt.Sprintf("a number for each species, as in { %s = -3, %s = -2 }", m.Species[0], m.Species[1])
}

// spectrum reads the activities of a mixture. Differences may leave out one species,
// whose own is then 0.
func spectrum(m *model.Model, key *jobfile.Option[jobfile.Spread], whole bool) (s *move.Spectrum, err error) {
	given, _ := key.Lookup()
	s = new(move.Spectrum)
	if (m.Shape != nil) != (given.Rows != nil) {
		return nil, key.Errorf("expected %s", spreadShape(m))
	}
	if m.Shape != nil {
		s.Diameters, s.LnActivities, err = model.Curve(given.Rows, "βμ", key.Errorf)
		if err == nil && math.Abs(s.Diameters[0]-m.Finest)+math.Abs(slices.Max(s.Diameters)-m.Sigma) > 1e-9*m.Sigma {
			err = key.Errorf("expected %s, the ends of model.diameters", spreadShape(m))
		}
		return s, err
	}
	s.LnActivities, err = m.BySpecies(given.Amounts, 0, key.Errorf)
	if missing := len(m.Species) - len(given.Amounts); err == nil && (missing > 1 || missing > 0 && whole) {
		err = key.Errorf("has %d of the %d species; only differences may leave one out", len(given.Amounts), len(m.Species))
	}
	return s, err
}
