package jobs

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

// readSections keeps the section that [model] names, or those of the pairs of a mixture.
func (k *modelKeys) readSections(path string, data []byte) error {
	entries, units, err := lammps.ReadTables(path, data)
	if err != nil {
		return k.File.Errorf("%w", err)
	}
	keys := []*jobfile.Option[string]{&k.Keyword}
	k.source.Units = units
	if k.Species.Given() {
		pairs, err := jobfile.Records[pairKeys](&k.Pairs)
		keys = nil
		if err != nil {
			return err
		}
		for _, pair := range pairs {
			if pair.Keyword.Given() {
				keys = append(keys, &pair.Keyword)
			}
		}
	}
	for _, key := range keys {
		entry, err := choose(key, entries, func(e lammps.Entry) string { return e.Keyword })
		if err != nil {
			return err
		}
		if entry.Fault != nil {
			return k.File.Errorf("%w", entry.Fault)
		}
		k.source.Sections = append(k.source.Sections, entry.Section)
	}
	return nil
}

// planModel builds the model for the temperatures of the job, on which the size of a soft core depends.
func (p *planner) planModel() (model, error) {
	k := &p.job.Model
	k.hottest, k.restored = p.job.hottest(), p.restored
	return k.plan(p.kernel)
}

// hottest is the highest temperature that a job names, or 0.
func (j *job) hottest() float64 {
	k := &j.Method
	given := slices.Concat([]float64{j.State.Temperature.Peek()}, k.Temperatures.Peek(), k.TemperatureRange.Peek())
	for _, point := range k.Path.Peek().Points {
		given = append(given, point[:min(len(point), 1)]...)
	}
	return slices.Max(given)
}

// warm is that as k_B·T, or a usual one where there is none.
func (k *modelKeys) warm() float64 {
	switch inKelvins := k.Units.Peek() == metal; {
	case k.hottest > 0 && inKelvins:
		return k.hottest * boltzmann
	case k.hottest > 0:
		return k.hottest
	case inKelvins:
		return 1000 * boltzmann
	}
	return 1
}

// table builds a pair potential from its values.
func (k *modelKeys) table(name string, kernel domain.Kernel) (m model, err error) {
	m = model{name: name, summary: "custom potential"}
	section, hard := k.source.Sections[0], k.source.HardCore
	if name == "table" {
		k.File.Lookup()
		if section, err = choose(&k.Keyword, k.source.Sections, func(s lammps.Section) string { return s.Keyword }); err != nil {
			return m, err
		}
		m.summary, hard = "table "+text.Quote(section.Keyword), k.HardCore.Or(false)
	}
	cutoff, truncation, err := k.ending()
	if err != nil {
		return m, err
	}
	t := pair.Table{R: section.R, Energy: section.Energy, HardCore: hard, Warm: k.warm(), Accepted: k.restored}
	if t.Vanishes() && k.Species.Given() {
		return aloof(kernel), nil
	}
	pairs, warnings, err := pair.FromTable(t, cutoff, truncation, kernel)
	if err != nil {
		return m, k.Potential.Errorf("in the %s, %w", m.summary, err)
	}
	m.sigma, m.finest, m.cohesive, m.warnings = pairs.Scales().Sigma, pairs.Closest(), pairs.Traits().Depth > 0, warnings
	if pairs.Scales().Shortest > 0 {
		m.partial = []domain.Substance{pairs}
	}
	m.adopt(pairs, cutoff, truncation)
	return m, nil
}

// tablePair plans the pure model of two species, from their own section.
func (k *modelKeys) tablePair(own pairKeys, kernel domain.Kernel) (model, error) {
	switch {
	case !own.Keyword.Given():
		return model{}, k.Pairs.Errorf(`no rule mixes tables; give every pair its section, as in { between = ["A", "B"], keyword = "AB" }`)
	case own.Sigma.Given() || own.Epsilon.Given() || own.Width.Given():
		return model{}, k.Pairs.Errorf("a table has no sigma, epsilon or width; remove them")
	}
	keyword, cutoff := k.Keyword, k.Cutoff
	k.Keyword = own.Keyword
	if own.Cutoff.Given() {
		k.Cutoff = own.Cutoff
		defer func() { k.Cutoff = cutoff }()
	}
	m, err := k.table("table", kernel)
	k.Keyword = keyword
	if err == nil && m.onSites {
		err = k.Truncation.Errorf(needsSites)
	}
	return m, err
}

// checkReach warns if particles may come closer than a table goes, by their heat or
// by the density at the start.
func (p *plan) checkReach() {
	const rare, squeezed = 1e-7, 0.8
	hottest, spacing := p.model.units.thermal(p.job.hottest()), math.Inf(1)
	if beta := p.setup.Fields.Beta; beta > 0 {
		hottest = max(hottest, 1/beta)
	}
	if p.model.substance != nil && p.setup.Start.Volume > 0 { // that of close packing
		spacing = math.Cbrt(math.Sqrt2 * p.setup.Start.Volume / float64(p.particles()))
	}
	for _, s := range p.model.partial {
		r := s.Scales().Shortest
		// Beside the nearest neighbors, it is only the energy above theirs that keeps a pair out.
		rise := s.PairEnergy(r) - max(s.PairEnergy(spacing), 0)
		if math.Pow(r/s.Scales().Sigma, 3)*math.Exp(-rise/hottest) > rare || r > squeezed*spacing {
			p.warnings = append(p.warnings, fmt.Sprintf("particles may come closer than r = %.4g, where the usable part of the potential begins and the energy "+
				"is only %.3g kT; below that it is extrapolated, which no error bar includes: start the table further in", r, s.PairEnergy(r)/hottest))
		}
	}
}
