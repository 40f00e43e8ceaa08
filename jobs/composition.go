package jobs

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// bySpecies returns some amounts in the order of the species, with a default for
// those left out.
func (m *model) bySpecies(amounts []jobfile.Amount, otherwise float64, blame errorf) ([]float64, error) {
	if len(m.species) == 0 {
		return nil, blame("has a number for each species, and there is no model.species")
	}
	values := slices.Repeat([]float64{otherwise}, len(m.species))
	for _, a := range amounts {
		n, err := m.number(a.Name, blame)
		if err != nil {
			return nil, err
		}
		values[n] = a.Value
	}
	return values, nil
}

// counted reports whether system.particles is given, as one number or by species.
func (k *systemKeys) counted() bool { return k.Particles.Given() || k.Counts.Given() }

// count reads system.particles.
func (k *systemKeys) count() (n int64, given bool) {
	counts, bySpecies := k.Counts.Lookup()
	if !bySpecies {
		return k.Particles.Lookup()
	}
	for _, a := range counts {
		n += int64(a.Value)
	}
	return n, true
}

// label reads what the particles that a setup scatters are.
func (p *planner) label(s *replica.Setup) (err error) {
	k, m := &p.job.System, &p.model
	var counts []float64
	switch given, bySpecies := k.Counts.Lookup(); {
	case bySpecies && k.Composition.Given():
		err = k.Composition.Errorf("follows from the particles of each species; remove it")
	case bySpecies:
		counts, err = m.bySpecies(given, 0, k.Counts.Errorf)
		if slices.ContainsFunc(counts, func(n float64) bool { return n != math.Floor(n) }) {
			err = k.Counts.Errorf("expected whole numbers; for shares, give composition")
		}
	case m.shape != nil:
		s.Labels = polydisperse.Quantiles(m.shape, s.Scatter)
	case len(m.species) > 0:
		counts, err = p.shares(s)
	}
	for species, n := range counts {
		s.Labels = append(s.Labels, slices.Repeat([]float32{float32(species)}, int(n))...)
	}
	return err
}

// shares returns the whole numbers that come nearest to system.composition.
func (p *planner) shares(s *replica.Setup) ([]float64, error) {
	key := &p.job.System.Composition
	given, ok := key.Lookup()
	if !ok && s.Spectrum == nil {
		return nil, key.Errorf("missing; give the shares of the species, such as { %s = 0.5, %s = 0.5 }, or a table of their numbers as particles",
			p.model.species[0], p.model.species[1])
	}
	otherwise := 0.0
	if !ok { // the start does not matter
		otherwise = 1
	}
	shares, err := p.model.bySpecies(given, otherwise, key.Errorf)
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
		p.warnings = append(p.warnings, fmt.Sprintf("the numbers of the species are whole, %v, so the composition is not exactly that given", counts))
	}
	return counts, nil
}

// activities reads the part of [state] that lets a mixture's composition change. It
// returns nil if there is none.
func (p *planner) activities(e *replica.Ensemble, f *domain.Fields) (s *move.Spectrum, err error) {
	k, m := &p.job.State, &p.model
	key, open := &k.LnActivityDifferences, k.LnActivities.Given()
	if open {
		key = &k.LnActivities
	}
	switch {
	case m.mixture == nil && open:
		return nil, key.Errorf("expected a number, since there is no model.species or model.diameters")
	case m.mixture == nil:
		return nil, nil
	case k.LnActivity.Given():
		return nil, k.LnActivity.Errorf("a mixture has many: expected %s", m.spreadShape())
	case open && k.LnActivityDifferences.Given():
		return nil, k.LnActivityDifferences.Errorf("follows from ln_activity; drop one of the two")
	case open && *e == replica.NPT:
		return nil, key.Errorf("with pressure as well, nothing would fix the size of the system; give ln_activity_difference instead")
	case !key.Given():
		return nil, nil
	}
	if s, err = m.spectrum(key, open); err != nil {
		return nil, err
	}
	if open {
		*e, f.LnActivity = replica.MuVT, slices.Max(s.LnActivities)
		floats.AddConst(-f.LnActivity, s.LnActivities)
	}
	return s, nil
}

func (m *model) spreadShape() string {
	if m.shape != nil {
		return fmt.Sprintf("rows [diameter, βμ] from %.15g to %.15g", m.finest, m.sigma)
	}
	return fmt.Sprintf("a number for each species, as in { %s = -3, %s = -2 }", m.species[0], m.species[1])
}

// spectrum reads the activities of a mixture. Differences may leave out one species,
// whose own is then 0.
func (m *model) spectrum(key *jobfile.Option[jobfile.Spread], whole bool) (s *move.Spectrum, err error) {
	given, _ := key.Lookup()
	s = new(move.Spectrum)
	if (m.shape != nil) != (given.Rows != nil) {
		return nil, key.Errorf("expected %s", m.spreadShape())
	}
	if m.shape != nil {
		s.Diameters, s.LnActivities, err = curve(given.Rows, "βμ", key.Errorf)
		if err == nil && math.Abs(s.Diameters[0]-m.finest)+math.Abs(slices.Max(s.Diameters)-m.sigma) > 1e-9*m.sigma {
			err = key.Errorf("expected %s, the ends of model.diameters", m.spreadShape())
		}
		return s, err
	}
	s.LnActivities, err = m.bySpecies(given.Amounts, 0, key.Errorf)
	if missing := len(m.species) - len(given.Amounts); err == nil && (missing > 1 || missing > 0 && whole) {
		err = key.Errorf("has %d of the %d species; only differences may leave one out", len(given.Amounts), len(m.species))
	}
	return s, err
}
