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
	"github.com/binodal/binodal/jobs/internal/fault"
	"github.com/binodal/binodal/jobs/internal/folder"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/record"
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
		return fault.BadInput(err)
	}
	var sources []reweight.Source
	var warnings []string
	for _, r := range runs {
		sources, warnings = append(sources, r.sources...), append(warnings, r.warnings()...)
	}
	if runs[0].Plan.Setup.Ensemble == replica.MuVT {
		coldest, hottest := 1/fields.Beta, 1/fields.Beta
		for _, s := range sources {
			for _, state := range s.States {
				coldest, hottest = min(coldest, 1/state.Fields.Beta), max(hottest, 1/state.Fields.Beta)
			}
		}
		sources[0].Internal = runs[0].Plan.Model.InternalOver(max(coldest, hottest/10), hottest) // no samples reach further
	}
	density, err := reweight.Combine(sources...)
	if err != nil {
		return fault.BadInput(err)
	}
	var a result.Assessment
	if o.Coexistence {
		a = density.Coexistence(1 / fields.Beta)
	} else {
		a = density.Averages(fields)
	}
	a.Warnings = append(warnings, a.Warnings...)
	a.Findings = runs[0].Converted(a.Findings)
	if o.JSON {
		return output.PrintJSON(w, a.Findings)
	}
	return output.Print(w, a.Findings)
}

// A sample is a saved run, as data for reweighting.
type sample struct {
	record.Record
	path    string
	sources []reweight.Source
}

// loadSamples reads runs that can be joined.
func loadSamples(paths []string) ([]sample, error) {
	if len(paths) == 0 {
		return nil, fault.BadInput(errors.New("there is no run to reweight"))
	}
	var runs []sample
	for _, path := range paths {
		if _, err := folder.Of(path); err != nil {
			return nil, err
		}
		r, err := record.Load(path)
		if err != nil {
			return nil, err
		}
		sources, kept := r.Sources()
		s := sample{r, path, sources}
		if r.Plan.OnSites {
			return nil, fault.BadInput(fmt.Errorf("%s gives the free energy of a crystal, and keeps no samples to reweight; run the job at the other state", path))
		}
		if !kept {
			return nil, fault.BadInput(fmt.Errorf("%s keeps no samples to reweight, since it has several states or a mixture; run the job at the other state", path))
		}
		if len(s.sources) == 0 {
			return nil, fault.BadInput(fmt.Errorf("%s has no samples in equilibrium to reweight; see binodal status, and resume it or leave it out", path))
		}
		for _, earlier := range runs {
			if why := earlier.mismatch(s); why != "" {
				return nil, fault.BadInput(fmt.Errorf("%s and %s cannot be joined: %s", earlier.path, path, why))
			}
		}
		runs = append(runs, s)
	}
	return runs, nil
}

// warnings are the doubts about a run, which carry over to what is made of it.
func (s sample) warnings() (list []string) {
	if s.Note != "" {
		list = append(list, s.Note)
	}
	for _, warning := range s.Active().Assess(s.Plan.Goal).Warnings {
		list = append(list, "in "+s.path+", "+warning)
	}
	return list
}

func ensembleName(e replica.Ensemble) string {
	return []string{replica.NVT: "NVT", replica.NPT: "NPT", replica.MuVT: "μVT", replica.Spins: "lattice"}[e]
}

// mismatch says why two runs are not independent samples of one system, or is empty.
func (s sample) mismatch(other sample) string {
	differences := s.Plan.Differences(other.Plan)
	for _, d := range differences {
		if strings.HasPrefix(d.Key, "model.") {
			return fmt.Sprintf("%s is %s in one and %s in the other", d.Key, d.Old, d.New)
		}
	}
	a, b := &s.Plan.Setup, &other.Plan.Setup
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
	case s.GrownCutoff() != other.GrownCutoff():
		return "the cutoffs differ, since a critical point under a tail correction takes half of each box for its own"
	case a.Ensemble != replica.MuVT && s.Plan.Particles() != other.Plan.Particles():
		return fmt.Sprintf("there are %d particles in one and %d in the other", s.Plan.Particles(), other.Plan.Particles())
	case !slices.Equal(a.Start.Shape, b.Start.Shape):
		return fmt.Sprintf("the cells are %v in one and %v in the other", a.Start.Shape, b.Start.Shape)
	case !boxA.Same(boxB):
		return fmt.Sprintf("the box differs, with widths %.9g in one and %.9g in the other", boxA.Widths(), b.Start.Box.Widths())
	case alike && s.Ledger.Seed == other.Ledger.Seed && s.sources[0].States[0].Fields == other.sources[0].States[0].Fields:
		return "they have the same seed and job, so the same data would count twice; give each run its own run.seed"
	}
	return ""
}

// fields completes the conditions that were asked for, if the ensemble has them.
func (o ReweightOptions) fields(runs []sample) (f domain.Fields, err error) {
	ensemble := runs[0].Plan.Setup.Ensemble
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

	case o.Coexistence && o.LnActivity != nil:
		return f, errors.New("--coexistence finds the activity itself; drop it or --ln-activity")
	case o.Temperature != nil && !(*o.Temperature > 0):
		return f, errors.New("--temperature must be above 0")
	}
	temperature, err := field(runs, o.Temperature, "--temperature", func(k *keys.State) *jobfile.Option[float64] { return &k.Temperature })
	f.Beta = 1 / temperature
	switch {
	case err != nil:
	case ensemble == replica.Spins:
		f.Magnetic = runs[0].Plan.Setup.Fields.Magnetic
		if slices.ContainsFunc(runs, func(r sample) bool { return r.Plan.Setup.Fields.Magnetic != f.Magnetic }) {
			err = errors.New("the runs differ in state.magnetic_field, so it is not clear which to estimate at")
		}
	case ensemble == replica.NPT:
		f.Pressure, err = field(runs, o.Pressure, "--pressure", func(k *keys.State) *jobfile.Option[float64] { return &k.Pressure })

	case ensemble == replica.MuVT && !o.Coexistence:
		f.LnActivity, err = field(runs, o.LnActivity, "--ln-activity or --coexistence",
			func(k *keys.State) *jobfile.Option[float64] { return &k.LnActivity })
	}
	return f, err
}

// field returns the value that was asked for, or else the one that all jobs give.
func field(runs []sample, asked *float64, option string, key func(*keys.State) *jobfile.Option[float64]) (float64, error) {
	own := key(&runs[0].Plan.Job.State)
	if asked != nil {
		return *asked / runs[0].Plan.Model.Units.Scale(own.Dimension()), nil
	}
	first := own.Peek()
	for _, r := range runs {
		if value, ok := key(&r.Plan.Job.State).Lookup(); !ok || value != first {
			return 0, fmt.Errorf("give %s, since the data were not all sampled at one value", option)
		}
	}
	return first, nil
}
