package jobs

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/model"
)

// EnergyOptions adjust [Energy].
type EnergyOptions struct {
	JSON bool // print one JSON object instead of a table
}

// Energy prints to w the energy and the virial of the configuration in an XYZ
// file, under the [model] of a job. It adds them up in double precision and on
// the kernel that a run would use, and fails if the two disagree.
func Energy(w io.Writer, jobFile, xyzFile string, o EnergyOptions) error {
	kernel, err := ownKernel()
	if err != nil {
		return err
	}
	m, c, err := readPairs(jobFile, xyzFile, kernel)
	if err != nil {
		return fault.BadInput(err)
	}
	pairs := m.Model.(totaler)
	exact, sampled := pairs.Totals(c)
	if !(math.Abs(exact.Energy()) < math.Inf(1) && c.Energy < math.Inf(1)) {
		return fault.BadInput(fmt.Errorf("%s: particles overlap, so the energy is infinite", xyzFile))
	}
	var excursion manybody.Excursion
	var warnings []string
	if m.Atoms != nil {
		excursion = m.Atoms.Excursion(c, 0)
		warnings = model.ExcursionWarnings(m.Atoms, excursion)
	}
	sound := excursion.TooClose || withinRounding(pairs, c, exact, sampled)
	if !sound && m.Tabulated() && !m.Oriented() {
		// The kernels smooth over the rounding in a table, which hardly changes the energy but
		// does change its slope. So their virial must be that of the same curve in plain Go.
		plain, _, err := readPairs(jobFile, xyzFile, domain.Kernels()[0])
		if err != nil {
			return fault.BadInput(err)
		}
		_, smoothed := plain.Model.(totaler).Totals(c)
		smoothed.Terms = exact.Terms
		sound = withinRounding(pairs, c, smoothed, sampled)
	}
	if !sound {
		return fmt.Errorf("the %s kernel gives an energy of %g and a virial of %g, but double precision gives %g and %g: "+
			"this is a fault in the program or the machine", kernel, sampled.Energy(), sampled.Virial, exact.Energy(), exact.Virial)
	}
	exact, sampled = inUnits(exact, m.Units), inUnits(sampled, m.Units)
	if o.JSON {
		return printTotalsJSON(w, c, kernel, exact, sampled, warnings)
	}
	var lines string
	for _, term := range exact.Terms {
		lines += fmt.Sprintf("%-17s % .12g\n", term.Name+"_energy", term.Energy)
	}
	lines += fmt.Sprintf("%-17s % .12g\n", "energy", exact.Energy())
	if exact.Within != nil {
		lines += "\nThe parts of internal_energy:\n"
	}

	for _, term := range exact.Within {
		lines += fmt.Sprintf("  %-21s % .12g\n", term.Name+"_energy", term.Energy)
	}
	particle, check := "molecule", fmt.Sprintf("an energy of %.8g", sampled.Energy())
	if !math.IsNaN(exact.Virial) {
		lines += fmt.Sprintf("%-17s % .12g\n", "virial", exact.Virial)
		particle, check = "particle", fmt.Sprintf("a pair energy of %.8g and a virial of %.8g", sampled.Terms[0].Energy, sampled.Virial)
	}
	lines += fmt.Sprintf("\nThese are totals over %s. In single precision, the %s kernel gives %s.\n",
		result.Labeled(human.Plural(c.Particles, particle), m.Units, units.Energy), kernel, check)
	for _, warning := range warnings {
		lines += "\nwarning: " + warning + "\n"
	}
	_, err = io.WriteString(w, lines)
	return err
}

// inUnits converts totals to those of the job.
func inUnits(t domain.Totals, u units.System) domain.Totals {
	scale := u.Scale(units.Energy)
	t.Virial *= scale
	for i := range t.Terms {
		t.Terms[i].Energy *= scale
	}
	for i := range t.Within {
		t.Within[i].Energy *= scale
	}
	return t
}

func printTotalsJSON(w io.Writer, c *domain.Configuration, kernel domain.Kernel, exact, sampled domain.Totals, warnings []string) error {
	all := map[string]any{"particles": c.Particles, "volume": c.Volume, "kernel": kernel.String()}
	for prefix, t := range map[string]domain.Totals{"": exact, "kernel_": sampled} {
		all[prefix+"energy"] = t.Energy()
		if !math.IsNaN(t.Virial) {
			all[prefix+"virial"] = t.Virial
		}
		for _, term := range slices.Concat(t.Terms, t.Within) {
			all[prefix+term.Name+"_energy"] = term.Energy
		}
	}
	if len(warnings) > 0 {
		all["warnings"] = warnings
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(all)
}

// A totaler is a model of particles, pure or mixed.
type totaler interface {
	Totals(c *domain.Configuration) (exact, sampled domain.Totals)
}

// readPairs reads a job's model, and a configuration that suits it.
func readPairs(jobFile, xyzFile string, kernel domain.Kernel) (*model.Model, *domain.Configuration, error) {
	data, err := text.ReadFile(jobFile, jobfile.MaxSize)
	if err != nil {
		return nil, nil, err
	}
	var part struct {
		Model keys.Model `key:"model"`
	}
	if err := jobfile.DecodePart(&part, jobFile, data); err != nil {
		return nil, nil, err
	}
	b, err := model.NewBuilder(&part.Model, nil, kernel)
	if err == nil {
		err = b.ReadSource(jobFile, nil)
	}
	if err == nil {
		err = b.ReadUnits()
	}
	if err != nil {
		return nil, nil, err
	}
	m, err := b.Build()
	if err != nil {
		return nil, nil, err
	}
	if m.Spins != nil {
		return nil, nil, part.Model.Potential.Errorf("%s has no particles to read from an XYZ file", m.Name)
	}
	if m.OnSites {
		return nil, nil, part.Model.Truncation.Errorf(model.NeedsSites)
	}
	if m.Untruncated() {
		return nil, nil, part.Model.Truncation.Errorf(model.NeedsTruncation)
	}
	if err := jobfile.Unread(&part, "the "+m.Name+" potential"); err != nil {
		return nil, nil, err
	}
	c, err := m.ReadAsItIs(xyzFile)
	if err != nil {
		return nil, nil, err
	}
	blame := func(format string, args ...any) error {
		return fmt.Errorf("%s: %w", xyzFile, fmt.Errorf(format, args...))
	}
	if err := m.CheckBox(c.Box, blame); err != nil {
		return nil, nil, err
	}
	domain.Measure(m.Model, c)
	return &m, c, nil
}

// withinRounding reports whether single precision explains how two sums differ.
// It blurs each term, and also each distance, which can carry a whole shell of
// a lattice across the cutoff. Stretching the box a little shows how much that is.
func withinRounding(m totaler, c *domain.Configuration, exact, sampled domain.Totals) bool {
	const termBlur, distanceBlur = 2e-5, 2e-6
	floor := float64(c.Particles) // in case the terms cancel
	if pure, ok := m.(domain.Spheres); ok {
		floor *= math.Abs(pure.PairEnergy(1.01 * pure.Scales().Sigma))
	}
	pair, virial := termBlur*floor+sampled.Slack, termBlur*(math.Abs(exact.Virial)+floor)
	for _, term := range exact.Terms {
		pair += termBlur * math.Abs(term.Energy)
	}
	agree := func() bool {
		return math.Abs(sampled.Energy()-exact.Energy()) <= pair && (math.IsNaN(exact.Virial) || math.Abs(sampled.Virial-exact.Virial) <= virial)
	}
	if agree() {
		return true
	}
	unstretched, _ := m.Totals(c)
	for _, factor := range []float64{1 - distanceBlur, 1 + distanceBlur} {
		stretched := *c
		stretched.Box = c.Box.Scaled(factor)
		other, _ := m.Totals(&stretched)
		pair, virial = pair+math.Abs(other.Energy()-unstretched.Energy()), virial+math.Abs(other.Virial-unstretched.Virial)
	}
	return agree()
}
