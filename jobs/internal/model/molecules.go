package model

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/forcefield"
	"github.com/binodal/binodal/jobs/internal/gromacs"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// molecular is the name of a model of molecules, which has no model.potential.
const molecular = "molecular"

// A MoleculeFile is one of the library's or a user's. A checkpoint holds it, so that neither can change under a run.
type MoleculeFile struct {
	Path string `store:"path"`
	Text string `store:"text"`
}

// moleculeKeys returns model.molecule, or that of each species. There are none for a model of spheres.
func (k *Builder) moleculeKeys() (keys []*jobfile.Option[string], err error) {
	species, err := jobfile.Records[speciesKeys](new(k.Species))
	for _, s := range species {
		keys = append(keys, &s.Molecule)
	}
	lacking := slices.IndexFunc(keys, func(key *jobfile.Option[string]) bool { return !key.Given() })
	switch {
	case err != nil:
		return nil, err
	case k.Molecule.Given() && len(species) > 0:
		return nil, k.Molecule.Errorf("a mixture has one in each of its species; remove it")
	case k.Molecule.Given():
		return []*jobfile.Option[string]{&k.Molecule}, nil
	case !slices.ContainsFunc(keys, (*jobfile.Option[string]).Given):
		return nil, nil
	case lacking >= 0:
		return nil, keys[lacking].Errorf("missing; if one species is a molecule, all must be")
	}
	return keys, nil
}

// ReadMolecule returns the file of one from the library, or from beside a job. A GROMACS topology is converted, with all that it includes.
func ReadMolecule(jobPath, name string) (file MoleculeFile, err error) {
	var m forcefield.Molecule
	switch path, chosen, _ := strings.Cut(name, ".top#"); {
	case text.Fold(filepath.Ext(name)) == ".toml":
		file.Path = Beside(jobPath, name)
		data, err := text.ReadFile(file.Path, jobfile.MaxSize)
		if err == nil {
			file.Text, err = text.Decode(data)
		}
		return file, err
	case chosen != "":
		m, err = gromacs.Read(Beside(jobPath, path+".top"), chosen)
	case slices.Contains([]string{".top", ".itp"}, text.Fold(filepath.Ext(name))):
		m, err = gromacs.Read(Beside(jobPath, name), "")
	case filepath.Ext(name) == "":
		m, err = forcefield.Find(name)
	default:
		err = fmt.Errorf("%s is neither a name from the library, nor a .toml file, nor a GROMACS .top file; binodal molecule prints one to edit", text.Quote(name))
	}
	return MoleculeFile{name, m.Text}, err
}

// readMolecules takes the file of each from the library, or from beside the job.
func (k *Builder) readMolecules(jobPath string) error {
	keys, _ := k.moleculeKeys() // which were checked
	k.Source = new(Source)
	for _, key := range keys {
		file, err := ReadMolecule(jobPath, key.Peek())
		if err != nil {
			return key.Errorf("%w", err)
		}
		k.Source.Molecules = append(k.Source.Molecules, file)
	}
	molecules, err := k.Source.molecules()
	for i, m := range molecules {
		if first := molecules[0]; err == nil && (m.Units != first.Units || m.Potential != first.Potential) {
			err = keys[i].Errorf("%s is a %s molecule in %s units, and %s a %s one in %s units; no rule mixes those",
				m.Name, m.Potential, m.Units, first.Name, first.Potential, first.Units)
		}
		k.Source.Units = m.Units
	}
	return err
}

func (s *Source) molecules() (list []forcefield.Molecule, err error) {
	for _, file := range s.Molecules {
		m, err := forcefield.Parse(file.Path, []byte(file.Text))
		if err != nil {
			return nil, err
		}
		list = append(list, m)
	}
	return list, nil
}

// sameMolecules leaves aside the defaults, which a job has written out.
func (s *Source) sameMolecules(other *Source) bool {
	own, _ := s.molecules()
	others, _ := other.molecules()
	return slices.EqualFunc(own, others, func(a, b forcefield.Molecule) bool {
		return slices.Equal(a.Sites, b.Sites) && a.Units == b.Units && a.Potential == b.Potential &&
			reflect.DeepEqual(a.Bonded, b.Bonded) && slices.Equal(a.Exceptions, b.Exceptions)
	})
}

// molecules builds their model.
func (k *Builder) molecules() (m Model, err error) {
	list, err := k.Source.molecules()
	if err != nil {
		return m, err
	}
	var species []molecule.Species
	var titles []string
	for _, one := range list {
		species, titles = append(species, one.Species), append(titles, one.Title)
	}
	blame := k.Molecule.Errorf
	if _, pure := k.Molecule.Lookup(); !pure {
		blame = k.Species.Errorf
		m.Species, err = k.moleculeNames()
	} else if charge := list[0].Charge(); charge != forcefield.Excess(&list[0].Species) {
		err = blame("%s has a charge of %g, so a box of it would have a net charge; list it in model.species, with its counterions", list[0].Name, charge)
	}
	if err != nil {
		return m, err
	}
	rules, err := k.rules(list)
	if err != nil {
		return m, err
	}
	tolerance := 0.0
	if slices.ContainsFunc(species, func(s molecule.Species) bool { return s.Charged() }) {
		tolerance = k.EwaldTolerance.Or(1e-5)
	}
	field, err := rules.ForceField(list, tolerance, k.kernel)
	if err == nil {
		m.Molecules, err = molecule.New(field)
	}
	if err != nil {
		return m, blame("%w", err)
	}
	m.Model, m.Name, m.Sigma, m.Summary = m.Molecules, molecular, m.Molecules.Traits().Size, strings.Join(titles, " + ")
	if slices.ContainsFunc(field.Species, func(s molecule.Species) bool { return s.Topology != nil && s.Topology.HasRings() }) {
		m.Summary += " with its rings held rigid"
	}
	m.Summary += ending(rules.Cutoff, m.Molecules.Truncation)
	m.Finest = m.Sigma
	for i := range species {
		m.Finest = min(m.Finest, m.Molecules.Traits().SizeOf(float32(i)))
	}
	return m, nil
}

// moleculeNames reads those of the species.
func (k *Builder) moleculeNames() ([]string, error) {
	species, err := jobfile.Records[speciesKeys](&k.Species)
	if err != nil {
		return nil, err
	}
	for _, s := range species {
		if s.Sigma.Given() || s.Epsilon.Given() || s.Element.Given() || s.Mass.Given() {
			return nil, s.Molecule.Errorf("has the sizes, energies, elements and masses of its sites; remove those keys from the species")
		}
	}
	return k.speciesNames(molecular, species)
}

// rules reads the keys whose defaults the force fields have. Of their cutoffs it takes the longest.
func (k *Builder) rules(list []forcefield.Molecule) (forcefield.Rules, error) {
	const shells = 3.2 // see [pair.Potential.Reach]
	r, reach := list[0].Rules, 0.0
	var errs []error
	agreed := func(key *jobfile.Option[string], of func(forcefield.Molecule) string) string {
		if of(list[0]) == "" || slices.ContainsFunc(list, func(m forcefield.Molecule) bool { return of(m) != of(list[0]) }) {
			_, err := key.Require("the files of the molecules do not settle it")
			errs = append(errs, err)
		}
		return key.Or(of(list[0]))
	}
	r.Truncation = agreed(&k.Truncation, func(m forcefield.Molecule) string { return m.Truncation })
	r.Mixing = agreed(&k.Mixing, func(m forcefield.Molecule) string { return m.Mixing })
	largest := 0.0
	for _, m := range list {
		r.Cutoff, reach = max(r.Cutoff, m.Cutoff), max(reach, 1.1*m.Extent())
		for _, site := range m.Sites {
			if site.HasCore() {
				largest = max(largest, site.Sigma)
			}
		}
	}
	if pair.Truncation(r.Truncation) == pair.None {
		r.Cutoff = Rounded(max(reach, shells*largest))
	}
	switch r.Cutoff = k.Cutoff.Or(r.Cutoff); {
	case r.Cutoff == 0:
		errs = append(errs, k.Cutoff.Errorf("missing; %s, which the files of the molecules do not say", giveCutoff))
	case r.Cutoff < largest:
		errs = append(errs, k.Cutoff.Errorf("%g does not reach beyond sigma = %g; the cutoff is a length, not a multiple of sigma", r.Cutoff, largest))
	case pair.Truncation(r.Truncation) == pair.LatticeSum:
		errs = append(errs, k.Truncation.Errorf(NeedsSites))
	}
	return r, errors.Join(errs...)
}

// masses are those of the molecules.
func (s *Source) masses() (masses []float64) {
	list, _ := s.molecules() // which were checked
	for _, m := range list {
		masses = append(masses, m.Mass())
	}
	return masses
}

// CheckCharge refuses particles with some labels unless they are neutral together.
func (m *Model) CheckCharge(labels []float32, blame Blame) error {
	charge := 0.0
	for i := 0; i < len(labels) && m.Ions; i++ {
		charge += m.Molecules.Species[int(labels[i])].Charge()
	}
	if max(charge, -charge) > 1e-6 {
		return blame("the box has a net charge of %+.6g, and the energy of its images would be infinite; balance the ions", charge)
	}
	return nil
}

// LoneIons says why ions cannot come and go.
const LoneIons = "an ion that came or went by itself would leave the box with a net charge"
