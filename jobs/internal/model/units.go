package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/element"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
)

// ReadUnits settles the units of a job, given the source of its potential, and reads the values of [model] that have their own.
func (k *Builder) ReadUnits() (err error) {
	if name := k.Potential.Peek(); name != "ising" && name != "potts" {
		if k.units, err = k.system(); err != nil {
			return err
		}
	}
	var dimensions map[string]units.Dimension
	if k.Diameters.Given() { // whose unit of length they are
		dimensions = map[string]units.Dimension{"model.cutoff": units.None, "model.kappa": units.None, "model.alpha": units.None}
	}
	return jobfile.Convert(k.units, dimensions, k.Model)
}

// system reads model.units. A file's own claim is the default, or 300 K would be taken for 300 eV.
func (k *Builder) system() (units.System, error) {
	declared := k.potential.units
	if k.Source != nil {
		declared = cmp.Or(k.Source.Units, declared)
	}
	if k.potential.name == molecular {
		name := k.Units.Or(declared)
		if (name == units.Reduced) != (declared == units.Reduced) {
			return units.System{}, k.Units.Errorf("the molecules are in %s units, which cannot be converted to %s ones; remove it", declared, name)
		}
		return units.New(name, declared), nil
	}
	if declared == units.Metal || declared == units.Real {
		return units.New(k.Units.Or(declared), declared), nil
	}
	name, given := k.Units.Lookup()
	if declared != "" && name != units.Reduced && (given || declared != "lj") {
		return units.System{}, k.Units.Errorf(`the file declares the units %s, which are not converted; choose "reduced" `+
			"for k_B·T in the file's unit of energy, and pressures in that over a volume", text.Quote(declared))
	}
	name = cmp.Or(name, units.Reduced)
	return units.New(name, name), nil
}

// particles reads the element and the mass of each species, or of all particles. Each list is empty unless all have one.
func (k *Builder) particles() (elements []string, masses []float64, err error) {
	kinds := []*speciesKeys{{Element: k.Element, Mass: k.Mass}}
	switch {
	case k.potential.name == molecular:
		kinds, masses = nil, k.Source.masses()
	case k.Diameters.Given():
		return nil, nil, nil
	case k.Species.Given():
		kinds, err = jobfile.Records[speciesKeys](&k.Species)
	default:
		k.Element.Lookup()
		k.Mass.Lookup()
	}
	for _, kind := range kinds {
		symbol, mass := element.Find(kind.Element.Peek())
		switch {
		case k.Source != nil && k.Source.Element != nil:
			symbol = k.Source.Element.Name
			_, mass = element.Find(symbol)
			mass = cmp.Or(k.Source.Element.Mass, mass)
		case kind.Element.Given() && symbol == "":
			return nil, nil, kind.Element.Errorf(`%s is not a chemical symbol, such as "Ar"; for any other particle, give its mass`, text.Quote(kind.Element.Peek()))
		}
		if kind.Mass.Given() && !k.units.Real() {
			return nil, nil, kind.Mass.Errorf("gives densities in kg/m³, which reduced units do not have; remove it, or set model.units")
		}
		elements, masses = append(elements, symbol), append(masses, cmp.Or(kind.Mass.Peek(), mass))
	}
	if slices.Contains(elements, "") {
		elements = nil
	}
	if slices.Contains(masses, 0) || !k.units.Real() {
		masses = nil
	}
	return elements, masses, err
}

// Convert reads the values of all other tables that have units of their own. A density of mass goes by the composition.
func (k *Builder) Convert(j *keys.Job) error {
	system := k.units
	_, masses, err := k.particles()
	if err != nil {
		return err
	}
	if len(masses) == 1 {
		system.Mass = masses[0]
	}
	species, _ := jobfile.Records[speciesKeys](&k.Species)
	var total float64
	for _, share := range slices.Concat(j.System.Counts.Peek(), j.System.Composition.Peek()) {
		i := slices.IndexFunc(species, func(s *speciesKeys) bool { return strings.EqualFold(s.Name.Peek(), share.Name) })
		if i >= 0 && len(masses) > 1 && share.Value > 0 {
			total += share.Value
			system.Mass += (masses[i] - system.Mass) * share.Value / total
		}
	}

	dimensions := map[string]units.Dimension{}
	dimensions["method.values"] = ParameterDimension(j.Method.Parameter.Peek())
	switch order := j.Method.OrderParameter.Peek(); {
	case slices.Equal(order, []string{"energy"}):
		dimensions["method.range"], dimensions["method.bin_width"] = units.Energy, units.Energy
	case slices.Contains(order, "volume"), order == nil && j.State.Pressure.Given():
		dimensions["method.range"] = units.Volume
	}
	return jobfile.Convert(system, dimensions, &j.System, &j.State, &j.Method, &j.Moves, &j.FiniteSize, &j.Run)
}

// ParameterDimension is that of a key of [model] that may vary along a line.
func ParameterDimension(name string) units.Dimension {
	return map[string]units.Dimension{"epsilon": units.Energy, "kappa": -units.Length, "alpha": -units.Length}[name]
}
