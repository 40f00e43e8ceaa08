package model

import (
	"cmp"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

// readSections keeps the section that [model] names, or those of the pairs of a mixture.
func (k *Builder) readSections(path string, data []byte) error {
	entries, units, err := lammps.ReadTables(path, data)
	if err != nil {
		return k.File.Errorf("%w", err)
	}
	keys := []*jobfile.Option[string]{&k.Keyword}
	k.Source.Units = units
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
		k.Source.Sections = append(k.Source.Sections, entry.Section)
	}
	return nil
}

// warm is the job's highest k_B·T, or a usual one where there is none.
func (k *Builder) warm() float64 {
	const kelvins = 1000
	if k.Hottest == 0 && k.units.Real() {
		return kelvins / k.units.Scale(units.Temperature)
	}
	return cmp.Or(k.Hottest, 1)
}

// table builds a pair potential from its values.
func (k *Builder) table() (m Model, err error) {
	m = Model{Summary: "custom potential"}
	section, hard := k.Source.Sections[0], k.Source.HardCore
	if k.Potential.Peek() == "table" {
		k.File.Lookup()
		if section, err = choose(&k.Keyword, k.Source.Sections, func(s lammps.Section) string { return s.Keyword }); err != nil {
			return m, err
		}
		m.Summary, hard = "table "+text.Quote(section.Keyword), k.HardCore.Or(false)
	}
	cutoff, truncation, err := k.ending()
	if err != nil {
		return m, err
	}
	t := pair.Table{R: section.R, Energy: section.Energy, HardCore: hard, Warm: k.warm(), Accepted: k.Saved}
	if t.Vanishes() && k.Species.Given() {
		return k.aloof(), nil
	}
	pairs, warnings, err := pair.FromTable(t, cutoff, truncation, k.kernel)
	if err != nil {
		return m, k.Potential.Errorf("in the %s, %w", m.Summary, err)
	}
	m.Sigma, m.Finest, m.Warnings = pairs.Scales().Sigma, pairs.Closest(), warnings
	if pairs.Scales().Shortest > 0 {
		m.Partial = []domain.Substance{pairs}
	}
	m.adopt(pairs, k.Cutoff.Or(pairs.Cutoff), truncation)
	return m, nil
}

// tablePair plans the pure model of two species, from their own section.
func (k *Builder) tablePair(own pairKeys) (Model, error) {
	switch {
	case !own.Keyword.Given():
		return Model{}, k.Pairs.Errorf(`no rule mixes tables; give every pair its section, as in { between = ["A", "B"], keyword = "AB" }`)
	case own.Sigma.Given() || own.Epsilon.Given() || own.Width.Given():
		return Model{}, k.Pairs.Errorf("a table has no sigma, epsilon or width; remove them")
	}
	keyword, cutoff := k.Keyword, k.Cutoff
	k.Keyword = own.Keyword
	if own.Cutoff.Given() {
		k.Cutoff = own.Cutoff
		defer func() { k.Cutoff = cutoff }()
	}
	m, err := k.pure()
	k.Keyword = keyword
	if err == nil && m.OnSites {
		err = k.Truncation.Errorf(NeedsSites)
	}
	return m, err
}
