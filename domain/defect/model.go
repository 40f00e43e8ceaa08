// Package defect holds the model of a crystal with a vacancy or an interstitial.
package defect

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// Occupancy is the number of particles in the cell of a crystal's last site.
type Occupancy int

// The occupancies.
const (
	Vacant Occupancy = iota
	Perfect
	Doubled // by a fractional particle
)

// Rungs is the rung at which a fractional particle is a particle like any other.
const Rungs = 80

// Model is a [domain.Model] of a crystal at fixed volume, with a point defect at its last
// site. Its systems can translate. A fractional particle can also [domain.Grow], and
// [domain.Swap] with the one that shares its cell.
//
// Each particle keeps to the cell of points that are nearest to its site. Every
// configuration has some number of particles in each cell, so this leaves nothing out:
// a vacancy that has hopped is the same defect at another site, and an interstitial is
// a cell with two particles, whether it sits in a hole or has split a site.
//
// The cells stand still, so the center of mass of the other particles is held to
// them, within one spacing over N. The energy does not depend on it.
//
// The fractional particle is the last. At a fraction x of its ladder it has the potential
// x·u(r + (1 − x)²·d), for a diameter d and the tangent u to the energy of the perfect crystal.
type Model struct {
	substance              domain.Substance
	traits                 domain.Traits
	pair                   func(r float64) float64 // the tangent
	constant, cutoff, tail float64
	sites                  *crystal.Structure
	spacing                float64
	walls                  [][][3]float64 // by site, once needed: the vectors from its neighbors
	near                   []int          // the particles that a fractional particle can reach
}

// New takes sites that are all alike.
func New(s domain.Substance, sites *crystal.Structure) *Model {
	m := &Model{substance: s, cutoff: s.Scales().Cutoff, tail: s.Scales().Tail, sites: sites, spacing: sites.Spacing(), walls: make([][][3]float64, len(sites.Sites))}
	m.traits = domain.Traits{Interaction: s.Traits().Interaction, MinWidth: s.Traits().MinWidth, Core: s.Traits().Core}
	var distances []float64
	for d := range sites.Bonds(m.cutoff)(0) {
		distances = append(distances, domain.Length(d))
	}
	m.pair, m.constant = s.Tangent(distances)
	// No corner of a cell is further than 0.87 spacings from its site.
	for i, site := range sites.Sites {
		if math.Sqrt(domain.Square(sites.Box.Separation(site, m.site(m.last())))) < m.cutoff+1.74*m.spacing {
			m.near = append(m.near, i)
		}
	}
	return m
}

// Traits implements [domain.Model].
func (m *Model) Traits() *domain.Traits { return &m.traits }

func (m *Model) last() int { return len(m.sites.Sites) - 1 }

func (m *Model) site(particle int) domain.Point { return m.sites.Sites[min(particle, m.last())] }

// Start returns every particle on its site, and any fractional particle on the lowest rung.
func (m *Model) Start(o Occupancy) domain.Configuration {
	c := domain.Configuration{Box: m.sites.Box, Positions: slices.Clone(m.sites.Sites[:m.last()])}
	for range o {
		c.Positions = append(c.Positions, m.site(m.last()))
	}
	domain.Measure(m, &c)
	return c
}

// Near returns the point at a displacement from the last site, and whether it is in that cell.
func (m *Model) Near(displacement [3]float64) (domain.Point, bool) {
	p := m.site(m.last()).Plus(m.sites.Box.Point(displacement))
	return p, domain.Square(displacement) < m.spacing*m.spacing && m.holds(m.last(), p)
}

// Displacement is that of a point from the last site.
func (m *Model) Displacement(p domain.Point) [3]float64 {
	return m.sites.Box.Separation(p, m.site(m.last()))
}

// holds reports whether a point is in the cell of a particle.
func (m *Model) holds(particle int, p domain.Point) bool {
	site := min(particle, m.last())
	u := m.sites.Box.Separation(p, m.sites.Sites[site])
	if 4*domain.Square(u) < m.spacing*m.spacing {
		return true
	}
	if m.walls[site] == nil {
		for d := range m.sites.Bonds(crystal.ContactRange * m.spacing)(site) {
			m.walls[site] = append(m.walls[site], d)
		}
	}
	return !slices.ContainsFunc(m.walls[site], func(d [3]float64) bool { return -2*(u[0]*d[0]+u[1]*d[1]+u[2]*d[2]) > domain.Square(d) })
}

// fractionalPair is the energy between a fractional particle on a rung and a particle.
func (m *Model) fractionalPair(rung int, fractional, p domain.Point) float64 {
	if rung == 0 {
		return 0
	}
	x, diameter := float64(rung)/Rungs, m.traits.Core
	if diameter == 0 {
		diameter = m.spacing
	}
	shift, r2 := (1-x)*(1-x)*diameter, domain.Square(m.sites.Box.Separation(fractional, p))
	if reach := m.cutoff - shift; r2 >= reach*reach {
		return 0
	}
	return x * m.pair(math.Sqrt(r2)+shift)
}
