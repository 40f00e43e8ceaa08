package plan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Summary gives the model, the system and the state in a line.
func (p *Plan) Summary() string {
	if p.Model.Spins != nil {
		return p.latticeSummary()
	}
	s, fields := &p.Setup, &p.Job.State
	parts := []string{p.Model.Summary}
	if p.Bulk {
		parts = append(parts, "in the bulk")
	} else if s.Ensemble != replica.MuVT {
		parts = append(parts, fmt.Sprintf("N = %d", p.Particles()))
	}
	if s.Ensemble != replica.NPT {
		parts = append(parts, fmt.Sprintf("V = %.6g", units.Volume.Of(s.Start.Volume)))
	}
	// A field that only starts a search or a line is left out.
	k := &p.Job.Method
	name := k.Name.Peek()
	findsTemperature := name == "critical-point" || name == "track" || name == "gibbs-duhem" && !k.Parameter.Given()
	findsPressure := name == "gibbs-duhem" || slices.Contains([]string{"test-particle", "phase-switch", "integration"}, name) && !p.seeksTemperature()
	if t, ok := fields.Temperature.Lookup(); ok && !findsTemperature {
		parts = append(parts, fmt.Sprintf("T = %g", units.Temperature.Of(t)))
	}
	if pressure, ok := fields.Pressure.Lookup(); ok && !findsPressure {
		parts = append(parts, fmt.Sprintf("P = %g", units.Pressure.Of(pressure)))
	}
	if lnActivity, ok := fields.LnActivity.Lookup(); ok {
		parts = append(parts, fmt.Sprintf("ln z = %g", lnActivity))
	}
	if p.Model.Units.Real() {
		parts = append(parts, "in "+p.Model.Units.String())
	}
	return p.Model.Units.Expand(strings.Join(parts, ", ")) + p.Series.summary()
}

// latticeSummary gives the model, the sites and the state in a line.
func (p *Plan) latticeSummary() string {
	var edges []string
	for _, n := range p.Setup.Start.Shape {
		edges = append(edges, strconv.Itoa(n))
	}
	line := p.Model.Summary + ", " + strings.Join(edges, " × ") + " sites"
	if t, ok := p.Job.State.Temperature.Lookup(); ok && p.Job.Method.Name.Peek() != "critical-point" {
		line += fmt.Sprintf(", T = %g", t)
	}
	if h := p.Setup.Fields.Magnetic; h != 0 {
		line += fmt.Sprintf(", h = %g", h)
	}
	return line + p.Series.summary()
}

// seeksTemperature reports whether the temperature of two phases is a result.
func (p *Plan) seeksTemperature() bool {
	return slices.ContainsFunc(p.Targets, func(q result.Quantity) bool { return q.Name == "temperature" })
}
