package molecule

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// Totals is that of [domain.Substance], for any number of species. There is no virial.
func (m *Model) Totals(c *domain.Configuration) (exact, sampled domain.Totals) {
	var cores, charged []domain.Point
	var types, coreOwners, chargeOwners []int
	var charges []float64
	var places [][3]float64
	for i, site := range m.Sites(c) {
		if site.HasCore() {
			cores, coreOwners, places = append(cores, c.Box.Point(site.Position)), append(coreOwners, i), append(places, site.Position)
		}
		if site.Charge != 0 {
			charged, charges, chargeOwners = append(charged, c.Box.Point(site.Position)), append(charges, site.Charge), append(chargeOwners, i)
		}
	}
	for i := range c.Positions {
		for _, core := range m.kinds[c.SpeciesOf(i)].cores {
			types = append(types, core.group)
		}
	}
	var pairs, coulomb float64
	bonds := neighbor.Bonds(c.Box, cores, m.Cutoff)
	for i := range cores {
		for d, j := range bonds(i) {
			if coreOwners[j] != coreOwners[i] || domain.Square(d) < 0.9999*domain.Square(minus(places[i], places[j])) {
				pairs += m.pairs[types[i]][types[j]].PairEnergy(domain.Length(d)) / 2
			}
		}
	}
	if len(charges) > 0 {
		coulomb = m.Coulomb * ewald.Exact(c.Box, charged, charges, chargeOwners)
	}

	s := m.NewSystem(c).(*system)
	totals := func(pairs, tail, coulomb float64) domain.Totals {
		return domain.Totals{
			Terms:  []domain.Term{{Name: "pair", Energy: pairs}, {Name: "tail", Energy: tail}, {Name: "coulomb", Energy: coulomb}, {Name: "internal", Energy: s.allInternal()}},
			Virial: math.NaN(), Slack: m.Tolerance * m.traits.Cancels * float64(len(c.Positions)),
		}
	}
	sampled = totals(s.terms(c))
	exact = totals(pairs, sampled.Terms[1].Energy, coulomb)
	for i := range c.Positions {
		if t := m.Species[c.SpeciesOf(i)].Topology; t != nil {
			for k, part := range t.Parts(shapeOf(nil, c.Conformation(i))) {
				if k == len(exact.Within) {
					exact.Within = append(exact.Within, domain.Term{Name: part.Name})
				}
				exact.Within[k].Energy += part.Energy
			}
		}
	}
	return exact, sampled
}
