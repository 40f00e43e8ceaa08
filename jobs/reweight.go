package jobs

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// ReweightOptions say where [Reweight] estimates. A field that is nil takes its
// value from the jobs, which must then agree on it.
type ReweightOptions struct {
	Temperature, LnActivity, Pressure *float64
	// Coexistence asks for liquid–vapor coexistence instead of averages.
	Coexistence bool
	// JSON prints the results and warnings as in result.json.
	JSON bool
}

// Reweight prints to w estimates at other conditions, from the checkpoints of
// one or more runs of the same system. Where the data do not reach, it prints a
// warning and no result.
func Reweight(w io.Writer, paths []string, o ReweightOptions) error {
	runs, err := loadSamples(paths)
	if err != nil {
		return err
	}
	fields, err := o.fields(runs)
	if err != nil {
		return badInput(err)
	}
	var sources []reweight.Source
	var warnings []string
	for _, r := range runs {
		sources, warnings = append(sources, r.sources...), append(warnings, r.warnings()...)
	}
	density, err := reweight.Combine(sources...)
	if err != nil {
		return badInput(err)
	}
	var a result.Assessment
	if o.Coexistence {
		a = density.Coexistence(1 / fields.Beta)
	} else {
		a = density.Averages(fields)
	}
	units := runs[0].plan.model.units
	for i, warning := range a.Warnings {
		const words = "T = %.6g"
		a.Warnings[i] = strings.Replace(warning, fmt.Sprintf(words, 1/fields.Beta), fmt.Sprintf(words, units.scale("temperature")/fields.Beta), 1)
	}
	a.Findings = units.findings(a.Findings)
	a.Warnings = append(warnings, a.Warnings...)
	if o.JSON {
		return output.PrintJSON(w, a.Findings)
	}
	return output.Print(w, a.Findings)
}

// A sample is a saved run, as data for reweighting.
type sample struct {
	record
	path    string
	sources []reweight.Source
}

// loadSamples reads runs that can be joined.
func loadSamples(paths []string) ([]sample, error) {
	if len(paths) == 0 {
		return nil, badInput(errors.New("there is no run to reweight"))
	}
	var runs []sample
	for _, path := range paths {
		if _, err := folderOf(path); err != nil {
			return nil, err
		}
		r, err := load(path)
		if err != nil {
			return nil, err
		}
		s := sample{r, path, r.active(r.plan).Sources()}
		if r.plan.onSites {
			return nil, badInput(fmt.Errorf("%s gives the free energy of a crystal, and keeps no samples to reweight; run the job at the other state", path))
		}
		if r.plan.unweighable {
			return nil, badInput(fmt.Errorf("%s keeps no samples to reweight, since it has several states or a mixture; run the job at the other state", path))
		}
		if len(s.sources) == 0 {
			return nil, badInput(fmt.Errorf("%s has no samples in equilibrium to reweight; see binodal status, and resume it or leave it out", path))
		}
		for _, earlier := range runs {
			if fault := earlier.mismatch(s); fault != "" {
				return nil, badInput(fmt.Errorf("%s and %s cannot be joined: %s", earlier.path, path, fault))
			}
		}
		runs = append(runs, s)
	}
	return runs, nil
}

// warnings are the doubts about a run, which carry over to what is made of it.
func (s sample) warnings() (list []string) {
	if s.note != "" {
		list = append(list, s.note)
	}
	for _, warning := range s.active(s.plan).Assess(s.plan.goal).Warnings {
		list = append(list, "in "+s.path+", "+warning)
	}
	return list
}

func ensembleName(e replica.Ensemble) string {
	return []string{replica.NVT: "NVT", replica.NPT: "NPT", replica.MuVT: "μVT", replica.Spins: "lattice"}[e]
}

// mismatch says why two runs are not independent samples of one system, or is empty.
func (s sample) mismatch(other sample) string {
	differences := s.plan.differences(other.plan)
	for _, d := range differences {
		if strings.HasPrefix(d.Key, "model.") {
			return fmt.Sprintf("%s is %s in one and %s in the other", d.Key, d.Old, d.New)
		}
	}
	a, b := &s.plan.setup, &other.plan.setup
	boxA, boxB := a.Start.Box, b.Start.Box
	if a.Ensemble == replica.NPT { // only the shape lasts
		boxB = boxB.Scaled(math.Cbrt(boxA.Volume() / boxB.Volume()))
	}
	// Runs of one seed make the same first moves if only their later course differs.
	alike := !slices.ContainsFunc(differences, func(d jobfile.Difference) bool {
		return d.Key == "method.name" || !strings.HasPrefix(d.Key, "run.") && !strings.HasPrefix(d.Key, "method.")
	})
	switch {
	case a.Ensemble != b.Ensemble:
		return fmt.Sprintf("the ensemble is %s in one and %s in the other", ensembleName(a.Ensemble), ensembleName(b.Ensemble))
	case s.grownCutoff() != other.grownCutoff():
		return "the cutoffs differ, since a critical point under a tail correction takes half of each box for its own"
	case a.Ensemble != replica.MuVT && s.plan.particles() != other.plan.particles():
		return fmt.Sprintf("there are %d particles in one and %d in the other", s.plan.particles(), other.plan.particles())
	case !slices.Equal(a.Start.Shape, b.Start.Shape):
		return fmt.Sprintf("the cells are %v in one and %v in the other", a.Start.Shape, b.Start.Shape)
	case !sameBox(boxA, boxB):
		return fmt.Sprintf("the box differs, with widths %.9g in one and %.9g in the other", boxA.Widths(), b.Start.Box.Widths())
	case alike && s.Ledger.Seed == other.Ledger.Seed && s.sources[0].States[0].Fields == other.sources[0].States[0].Fields:
		return "they have the same seed and job, so the same data would count twice; give each run its own run.seed"
	}
	return ""
}

// sameBox allows for the rounding of an edge that came from a density.
func sameBox(a, b domain.Box) bool {
	tolerance := 1e-12 * math.Cbrt(a.Volume())
	for k := range a.Edges {
		if !slices.EqualFunc(a.Edges[k][:], b.Edges[k][:], func(x, y float64) bool { return math.Abs(x-y) <= tolerance }) {
			return false
		}
	}
	return true
}

// fields completes the conditions that were asked for, if the ensemble has them.
func (o ReweightOptions) fields(runs []sample) (f domain.Fields, err error) {
	ensemble := runs[0].plan.setup.Ensemble
	lacks := func(option string, needed replica.Ensemble) error {
		return fmt.Errorf("%s needs data in the %s ensemble, and these are %s", option, ensembleName(needed), ensembleName(ensemble))
	}
	switch {
	case o.Pressure != nil && ensemble != replica.NPT:
		return f, lacks("--pressure", replica.NPT)
	case o.LnActivity != nil && ensemble != replica.MuVT:
		return f, lacks("--ln-activity", replica.MuVT)
	case o.Coexistence && ensemble != replica.MuVT:
		return f, lacks("--coexistence", replica.MuVT)
	case o.Coexistence && runs[0].plan.model.units.metal:
		return f, errors.New("--coexistence needs data in reduced units")
	case o.Coexistence && o.LnActivity != nil:
		return f, errors.New("--coexistence finds the activity itself; drop it or --ln-activity")
	case o.Temperature != nil && !(*o.Temperature > 0):
		return f, errors.New("--temperature must be above 0")
	}
	temperature, err := field(runs, o.Temperature, "--temperature", func(k *stateKeys) (float64, bool) { return k.Temperature.Lookup() })
	units := runs[0].plan.model.units
	f.Beta = 1 / units.thermal(temperature)
	switch {
	case err != nil:
	case ensemble == replica.Spins:
		f.Magnetic = runs[0].plan.setup.Fields.Magnetic
		if slices.ContainsFunc(runs, func(r sample) bool { return r.plan.setup.Fields.Magnetic != f.Magnetic }) {
			err = errors.New("the runs differ in state.magnetic_field, so it is not clear which to estimate at")
		}
	case ensemble == replica.NPT:
		f.Pressure, err = field(runs, o.Pressure, "--pressure", func(k *stateKeys) (float64, bool) { return k.Pressure.Lookup() })
		f.Pressure = units.pressure(f.Pressure)
	case ensemble == replica.MuVT && !o.Coexistence:
		f.LnActivity, err = field(runs, o.LnActivity, "--ln-activity or --coexistence",
			func(k *stateKeys) (float64, bool) { return k.LnActivity.Lookup() })
	}
	return f, err
}

// field returns the value that was asked for, or else the one that all jobs give.
func field(runs []sample, asked *float64, option string, lookup func(*stateKeys) (float64, bool)) (float64, error) {
	if asked != nil {
		return *asked, nil
	}
	first, _ := lookup(&runs[0].plan.job.State)
	for _, r := range runs {
		if value, ok := lookup(&r.plan.job.State); !ok || value != first {
			return 0, fmt.Errorf("give %s, since the data were not all sampled at one value", option)
		}
	}
	return first, nil
}
