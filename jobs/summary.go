package jobs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/replica"
)

// summary gives the model, the system and the state in a line.
func (p *plan) summary() string {
	if p.model.spins != nil {
		return p.latticeSummary()
	}
	s, fields := &p.setup, &p.job.State
	parts := []string{p.model.summary}
	if s.Ensemble != replica.MuVT {
		parts = append(parts, fmt.Sprintf("N = %d", p.particles()))
	}
	if s.Ensemble != replica.NPT {
		parts = append(parts, fmt.Sprintf("V = %.6g", s.Start.Volume))
	}
	// A field that only starts a search or a line is left out.
	k := &p.job.Method
	name := k.Name.Peek()
	findsTemperature := name == "critical-point" || name == "track" || name == "gibbs-duhem" && !k.Parameter.Given()
	findsPressure := slices.Contains([]string{"gibbs-duhem", "test-particle", "phase-switch", "integration"}, name)
	if t, ok := fields.Temperature.Lookup(); ok && !findsTemperature {
		parts = append(parts, fmt.Sprintf("T = %g", t))
	}
	if pressure, ok := fields.Pressure.Lookup(); ok && !findsPressure {
		parts = append(parts, fmt.Sprintf("P = %g", pressure))
	}
	if lnActivity, ok := fields.LnActivity.Lookup(); ok {
		parts = append(parts, fmt.Sprintf("ln z = %g", lnActivity))
	}
	if p.model.units.metal {
		parts = append(parts, "in eV, Å, K and bar")
	}
	return strings.Join(parts, ", ")
}

// latticeSummary gives the model, the sites and the state in a line.
func (p *plan) latticeSummary() string {
	var edges []string
	for _, n := range p.setup.Start.Shape {
		edges = append(edges, strconv.Itoa(n))
	}
	line := p.model.summary + ", " + strings.Join(edges, " × ") + " sites"
	if t, ok := p.job.State.Temperature.Lookup(); ok && p.job.Method.Name.Peek() != "critical-point" {
		line += fmt.Sprintf(", T = %g", t)
	}
	if h := p.setup.Fields.Magnetic; h != 0 {
		line += fmt.Sprintf(", h = %g", h)
	}
	return line
}
