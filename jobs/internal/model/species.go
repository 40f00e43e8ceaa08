package model

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// maxSpecies is a limit because each species has a search of its own.
const maxSpecies = 16

// speciesKeys is one table of model.species.
type speciesKeys struct {
	Name     jobfile.Option[string]  `key:"name"`
	Molecule jobfile.Option[string]  `key:"molecule"`
	Sigma    jobfile.Option[float64] `key:"sigma" unit:"length" min:"1e-3" max:"1e3"`
	Epsilon  jobfile.Option[float64] `key:"epsilon" unit:"energy" min:"-1e6" max:"1e6"`
	Element  jobfile.Option[string]  `key:"element"`
	Mass     jobfile.Option[float64] `key:"mass" unit:"mass" above:"0" max:"1e15"`
}

// pairKeys is one table of model.pairs.
type pairKeys struct {
	Keyword jobfile.Option[string]   `key:"keyword"`
	Between jobfile.Option[[]string] `key:"between"`
	Sigma   jobfile.Option[float64]  `key:"sigma" unit:"length" min:"0" max:"1e3"`
	Epsilon jobfile.Option[float64]  `key:"epsilon" unit:"energy" min:"-1e6" max:"1e6"`
	Width   jobfile.Option[float64]  `key:"width" above:"1" max:"100"`
	Cutoff  jobfile.Option[float64]  `key:"cutoff" unit:"length" above:"0" max:"1e6"`
}

// A species' name becomes part of the names of results.
var speciesName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9]{0,15}$`)

// mixture builds a model of several species.
func (k *Builder) mixture() (Model, error) {
	name := k.Potential.Peek()
	m := Model{Name: name}
	species, err := jobfile.Records[speciesKeys](&k.Species)
	if err == nil {
		m.Species, err = k.speciesNames(name, species)
	}
	if err != nil {
		return m, err
	}
	explicit, err := k.explicitPairs(&m)
	if err != nil {
		return m, err
	}
	pairs, geometric := make([][]*pair.Model, len(species)), name != "ideal-gas" && name != "table" && k.Mixing.Or("lorentz-berthelot") == "geometric"
	for a := range pairs {
		pairs[a] = make([]*pair.Model, len(species))
		for b := range a + 1 {
			own, err := k.pair(name, species[a], species[b], explicit[a][b], geometric)
			if err != nil {
				return m, fmt.Errorf("%w (between %s and %s)", err, m.Species[b], m.Species[a])
			}
			pairs[a][b], pairs[b][a] = own.Model.(*pair.Model), own.Model.(*pair.Model)
			if own.Sigma > 0 {
				m.Sigma, m.Finest = max(m.Sigma, own.Sigma), min(cmp.Or(m.Finest, own.Sigma), cmp.Or(own.Finest, own.Sigma))
			}
			m.liquid = max(m.liquid, own.liquid)
			m.Partial, m.Warnings = append(m.Partial, own.Partial...), append(m.Warnings, own.Warnings...)
		}
	}
	if m.Sigma == 0 {
		return m, k.Pairs.Errorf(`leaves no interaction at all; use the potential "ideal-gas"`)
	}
	m.Model, m.Summary = pair.NewMixture(pairs), k.potential.title+" mixture of "+strings.Join(m.Species, " + ")

	return m, nil
}

func (k *Builder) speciesNames(potential string, species []*speciesKeys) (names []string, err error) {
	if len(species) < 2 || len(species) > maxSpecies {
		return nil, k.Species.Errorf(`has %d, and a mixture takes from 2 to %d, as in [{ name = "A", sigma = 1.0 }, { name = "B", sigma = 0.8 }]`, len(species), maxSpecies)
	}
	for _, s := range species {
		name, err := s.Name.Require(`give one, such as "A"`)
		switch {
		case err != nil:
			return nil, err
		case !speciesName.MatchString(name) || slices.Contains([]string{"vapor", "liquid", "gap", "error"}, text.Fold(name)):
			return nil, s.Name.Errorf("%s cannot end the name of a result; use up to 16 letters and digits, and not vapor, liquid, gap or error", text.Quote(name))
		case slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) }):
			return nil, s.Name.Errorf("%s is given twice, and letter case does not count", name)
		case s.Sigma.Given() && (potential == "ideal-gas" || potential == "table"):
			return nil, s.Sigma.Errorf("not used by the %s potential; remove it", potential)
		case s.Epsilon.Given() && (potential == "ideal-gas" || potential == "hard-sphere" || potential == "table"):
			return nil, s.Epsilon.Errorf("not used by the %s potential; remove it", potential)
		}
		names = append(names, name)
	}
	return names, nil
}

// number returns the place of a species.
func (m *Model) number(name string, blame Blame) (int, error) {
	n := slices.IndexFunc(m.Species, func(known string) bool { return strings.EqualFold(known, name) })
	if n < 0 {
		return 0, blame("there is no species %s; they are %s", text.Quote(name), strings.Join(m.Species, ", "))
	}
	return n, nil
}

// explicitPairs returns what model.pairs gives for species a and b ≤ a.
func (k *Builder) explicitPairs(m *Model) ([][]pairKeys, error) {
	table := make([][]pairKeys, len(m.Species))
	for a := range table {
		table[a] = make([]pairKeys, a+1)
	}
	if m.Name == "ideal-gas" {
		return table, nil
	}
	pairs, err := jobfile.Records[pairKeys](&k.Pairs)
	for _, pair := range pairs {
		names, err := pair.Between.Require(`name two species, such as ["A", "B"]`)
		if err != nil {
			return nil, err
		}
		if len(names) != 2 {
			return nil, pair.Between.Errorf(`expected two species, such as ["A", "B"]`)
		}
		var ends [2]int
		for i, name := range names {
			if ends[i], err = m.number(name, pair.Between.Errorf); err != nil {
				return nil, err
			}
		}
		slot := &table[max(ends[0], ends[1])][min(ends[0], ends[1])]
		if slot.Between.Given() {
			return nil, pair.Between.Errorf("%s and %s are given twice; remove one", names[0], names[1])
		}
		*slot = *pair
	}
	return table, err
}

// aloof is the model of two species that do not interact.
func (k *Builder) aloof() Model { return Model{Model: pair.New(pair.IdealGas(), 0, "", k.kernel)} }

// pair plans the pure model that has the parameters of two species. Each parameter
// comes from the pair, or else from the species, or else from [model].
func (k *Builder) pair(potential string, a, b *speciesKeys, own pairKeys, geometric bool) (Model, error) {
	if own.Sigma.Given() && own.Sigma.Peek() == 0 {
		if own.Epsilon.Given() || own.Width.Given() || own.Cutoff.Given() || own.Keyword.Given() {
			return Model{}, own.Sigma.Errorf("0 means that the two do not interact; remove the other keys")
		}
		return k.aloof(), nil
	}
	switch {
	case potential == "table":
		return k.tablePair(own)
	case own.Keyword.Given():
		return Model{}, own.Keyword.Errorf("not used by the %s potential; remove it", potential)
	}
	of := func(s, common *jobfile.Option[float64]) float64 {
		if s.Given() {
			return s.Peek()
		}
		return common.Or(1)
	}
	var sigma, epsilon float64
	switch potential {
	case "ideal-gas":
		return k.pure()
	case "hard-sphere":
	default:
		x, y := of(&a.Epsilon, &k.Epsilon), of(&b.Epsilon, &k.Epsilon)
		epsilon = math.Copysign(math.Sqrt(x*y), x)
		if x*y < 0 && !own.Epsilon.Given() {
			return Model{}, k.Species.Errorf("no rule mixes an attraction with a repulsion; give their epsilon in model.pairs")
		}
	}
	x, y := of(&a.Sigma, &k.Sigma), of(&b.Sigma, &k.Sigma)
	sigma = (x + y) / 2
	if geometric {
		sigma = math.Sqrt(x * y)
	}
	if own.Sigma.Given() && own.Sigma.Peek() < 1e-3 {
		return Model{}, own.Sigma.Errorf("must be at least 0.001, or 0 for no interaction")
	}

	if potential == "yukawa" && !k.HardCore.Given() { // its default would differ from pair to pair
		return Model{}, k.HardCore.Errorf("missing; say whether the particles of this mixture have cores")
	}
	variant := k.Fork()
	jobfile.Lend(&variant.Sigma, sigma, &k.Species)
	jobfile.Lend(&variant.Epsilon, epsilon, &k.Species)
	overrides := []struct{ own, common, used *jobfile.Option[float64] }{
		{&own.Sigma, &k.Sigma, &variant.Sigma}, {&own.Epsilon, &k.Epsilon, &variant.Epsilon},
		{&own.Width, &k.Width, &variant.Width}, {&own.Cutoff, &k.Cutoff, &variant.Cutoff},
	}
	for _, o := range overrides {
		if o.own.Given() {
			*o.used = *o.own
		}
	}
	m, err := variant.pure()
	if err == nil && m.OnSites {
		err = k.Truncation.Errorf(NeedsSites)
	}
	for i, o := range overrides { // the keys of [model] keep what they were, and note if they were read
		if o.own.Given() && !o.used.Read() && err == nil {
			err = o.own.Errorf("not used by the %s potential; remove it", potential)
		}
		if o.own.Given() || i < 2 {
			*o.used = *o.common
		}
	}
	*k.Model = *variant.Model
	return m, err
}

// BySpecies returns some amounts in the order of the species, with a default for
// those left out.
func (m *Model) BySpecies(amounts []jobfile.Amount, otherwise float64, blame Blame) ([]float64, error) {
	if len(m.Species) == 0 {
		return nil, blame("has a number for each species, and there is no model.species")
	}
	values := slices.Repeat([]float64{otherwise}, len(m.Species))
	for _, a := range amounts {
		n, err := m.number(a.Name, blame)
		if err != nil {
			return nil, err
		}
		values[n] = a.Value
	}
	return values, nil
}
