package diagram

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// A role is what a piece is for.
type role int

const (
	summit role = iota // the critical point
	first              // the point from which a line starts
	line
	check  // a point that is independent of the line
	direct // a row of two crystals, or one of liquid and vapor that is too hot for the line
	screen // the free energy of one crystal at a probe
)

// A phasePair is the two phases of a boundary, with any fluid first.
type phasePair [2]string

func (p phasePair) name() string { return p[0] + "_" + p[1] }

func (p phasePair) String() string { return worded(p[0] + "–" + p[1]) }

// tabled is the pair whose table has the rows: both forms of a lattice share that of a fluid.
func (p phasePair) tabled() phasePair {
	if p[0] == fluid || p[0] == vapor {
		p[1] = lattice(p[1])
	}
	return p
}

// boiling is the one boundary that has no crystal.
func boiling() phasePair { return phasePair{vapor, liquid} }

// A piece is one run. Every rank knows it alike, but for its work.
type piece struct {
	Role   role      `store:"role"`
	Phases phasePair `store:"phases"` // of a screen, the crystal alone
	From   point     `store:"from"`   // its temperature, and guesses at the rest
	Lane   int       `store:"lane"`   // or −1 until one takes it

	Temperatures []float64 `store:"temperatures"` // that a line is to reach
	Offset       float64   `store:"offset"`       // of its pressure
	Tolerance    float64   `store:"tolerance"`    // if positive, the error that a screen must get below

	Report report `store:"report"`
	Work   work   `store:"work"` // up to date only in its lane
}

// A report is all that the other pieces know of one.
type report struct {
	Ended    bool              `store:"ended"` // it has given what it can without more time
	Spent    bool              `store:"spent"` // more time will not help
	Stage    string            `store:"stage"`
	Warnings []string          `store:"warnings"`
	Results  []result.Quantity `store:"results"` // of a piece that is not a line, when they were last sound
	Sizes    result.Table      `store:"sizes"`   // likewise, of the critical point in each box
	Points   curve             `store:"points"`
	Trials   int64             `store:"trials"`
	Gained   int64             `store:"gained"` // the trials when it last was sound, or had a new point
}

// busy reports whether the chart is waiting for a piece. It is not for one that is nil.
func (p *piece) busy() bool {
	if p == nil || p.Report.Spent {
		return false
	}
	return !p.Report.Ended || p.Tolerance > 0 && p.result(freeEnergy).Error > p.Tolerance
}

func (p *piece) result(name string) result.Estimate {
	return (&result.Findings{Results: p.Report.Results}).Result(name)
}

// points returns none for a piece that is nil.
func (p *piece) points() curve {
	if p == nil {
		return nil
	}
	return p.Report.Points
}

// want adds the temperatures that lie beyond those of a line.
func (p *piece) want(temperatures ...float64) {
	low, high := slices.Min(p.Temperatures), slices.Max(p.Temperatures)
	for _, t := range temperatures {
		if (t < low || t > high) && !slices.Contains(p.Temperatures, t) {
			p.Temperatures, p.Report.Ended = append(p.Temperatures, t), false
		}
	}
}

func (p *piece) label() string {
	switch t := units.Temperature.Of(p.From.Temperature); p.Role {
	case summit:
		return "the critical point"
	case line:
		return fmt.Sprintf("the %v line", p.Phases)
	case check:
		return fmt.Sprintf("the check of %v at T = %.4g", p.Phases, t)
	case screen:
		return fmt.Sprintf("%s at T = %.4g and ρ = %.4g", p.Phases[0], t, units.Density.Of(p.From.density(0)))
	default:
		return fmt.Sprintf("%v at T = %.4g", p.Phases, t)
	}
}

// excuse is what a piece says of its failure.
func (p *piece) excuse() string {
	if len(p.Report.Warnings) == 0 {
		return ""
	}
	return fmt.Sprintf(" (%s: %s)", p.label(), strings.Join(p.Report.Warnings, "; "))
}

// find returns the first piece of a role on a boundary, or nil.
func (r *Run) find(role role, phases phasePair) *piece {
	if i := slices.IndexFunc(r.Pieces, func(p *piece) bool { return p.Role == role && p.Phases == phases }); i >= 0 {
		return r.Pieces[i]
	}
	return nil
}

// all returns the pieces of a role.
func (r *Run) all(role role) []*piece {
	return slices.DeleteFunc(slices.Clone(r.Pieces), func(p *piece) bool { return p.Role != role })
}

func (r *Run) add(role role, phases phasePair, from point) *piece {
	p := &piece{Role: role, Phases: phases, From: from, Lane: -1}
	r.Pieces = append(r.Pieces, p)
	return p
}

// ensure returns the piece of a role on a boundary, which it adds if there is none.
func (r *Run) ensure(role role, phases phasePair, from point) *piece {
	if p := r.find(role, phases); p != nil {
		return p
	}
	return r.add(role, phases, from)
}

// record brings the report of a piece up to date with its assessment.
func (r *Run) record(p *piece, a *result.Assessment) {
	report := &p.Report
	reached := len(report.Points)
	report.Stage, report.Warnings, report.Ended = a.Stage, a.Warnings, a.Verdict != result.Immature
	report.Spent = report.Spent || a.Verdict == result.Hopeless
	switch {
	case p.Role == line:
		report.Points = stations(p.Work.Line)
	case report.Ended:
		report.Results, report.Sizes, report.Points = a.Results, a.Table("sizes"), nil
		if found, ok := pointOf(p.From.Temperature, p.Phases, a.Results); ok {
			found.Rough = r.solid(p.Phases)
			report.Points = curve{found}
		}
		report.Ended = len(a.Results) > 0 || a.Settled()
		report.Spent = report.Spent || report.Ended && len(a.Results) == 0
	}
	if report.Ended || len(report.Points) > reached {
		report.Gained = report.Trials
	}
	if p.Role == line && p.Phases[0] == fluid && p.Offset == 0 && len(report.Points) > 0 && report.Points[0].compressibility() < 0.02 {
		report.Spent, report.Warnings = true, []string{"its pressure falls to zero while the fluid is dense, so there is a triple point " +
			"nearby, but no liquid–vapor boundary to meet"}
	}
	if sweeps := float64(report.Trials-report.Gained) / float64(r.Particles*max(r.Walkers, 2)); sweeps > r.patience(p) {
		report.Spent, report.Warnings = true, append([]string{"it was given up, as it made no headway"}, a.Warnings...)
	}
}

// patience is the sweeps that each walker of a piece may make for nothing. Melting
// Lennard-Jones takes under a tenth of it. Two crystals may differ too little in
// density for any length of run, which should not hold up the rest for long.
func (r *Run) patience(p *piece) float64 {
	switch {
	case p.Role == summit:
		return math.Inf(1) // it has a limit of its own
	case p.Role == screen: // of a crystal that is not stable, which may creep for ever
		return 2e5
	case r.solid(p.Phases):
		return 5e5
	}
	return 2e6
}
