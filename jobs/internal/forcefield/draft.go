package forcefield

import (
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// A Draft is the file of a molecule that the program writes: from a name, or from a file of another kind.
type Draft struct {
	Name          string  `toml:"name"`
	Title         string  `toml:"title,omitempty"`
	Citation      string  `toml:"citation,omitempty"`
	Units         string  `toml:"units,omitempty"`
	Cutoff        float64 `toml:"cutoff,omitempty"`
	Truncation    string  `toml:"truncation,omitempty"`
	Mixing        string  `toml:"mixing,omitempty"`
	ExcludedBonds *int    `toml:"excluded_bonds,omitempty"`

	Sites        []Entry `toml:"sites,inline,multiline"`
	Exceptions   []Entry `toml:"exceptions,inline,multiline,omitempty"`
	Bonds        []Entry `toml:"bonds,inline,multiline,omitempty"`
	Springs      []Entry `toml:"springs,inline,multiline,omitempty"`
	Bends        []Entry `toml:"bends,inline,multiline,omitempty"`
	Torsions     []Entry `toml:"torsions,inline,multiline,omitempty"`
	VirtualSites []Entry `toml:"virtual_sites,inline,multiline,omitempty"`
	Exclusions   []Entry `toml:"exclusions,inline,multiline,omitempty"`
	Pairs        []Entry `toml:"pairs,inline,multiline,omitempty"`
}

// An Entry is one of any of those lists. A number is of any type, so that it can be absent, zero, or a text with a unit.
type Entry struct {
	Sites        []int    `toml:"sites,omitempty"` // from 1
	Types        []string `toml:"types,omitempty"`
	Name         string   `toml:"name,omitempty"`
	Type         string   `toml:"type,omitempty"`
	Element      string   `toml:"element,omitempty"`
	Form         string   `toml:"form,omitempty"`
	Mass         any      `toml:"mass,omitempty"`
	Position     any      `toml:"position,omitempty"`
	Charge       float64  `toml:"charge,omitempty"`
	Sigma        any      `toml:"sigma,omitempty"`
	Epsilon      any      `toml:"epsilon,omitempty"`
	Length       any      `toml:"length,omitempty"`
	Angle        any      `toml:"angle,omitempty"`
	Stiffness    any      `toml:"stiffness,omitempty"`
	Amplitude    any      `toml:"amplitude,omitempty"`
	Multiplicity any      `toml:"multiplicity,omitempty"`
	Cosines      any      `toml:"cosines,omitempty"`
	Powers       any      `toml:"powers,omitempty"`
	Parameters   any      `toml:"parameters,omitempty"`
	Dispersion   any      `toml:"dispersion,omitempty"`
	Coulomb      any      `toml:"coulomb,omitempty"`
	Improper     bool     `toml:"improper,omitempty"`
}

// Molecule returns the one that the draft describes, with the text of its file.
func (d *Draft) Molecule() (Molecule, error) {
	if len(d.Sites) > MaxSites {
		return Molecule{}, fmt.Errorf("%s has %d sites, and the limit is %d", d.Name, len(d.Sites), MaxSites)
	}
	if len(d.Sites) == 1 {
		d.Sites[0].Position, d.ExcludedBonds = []int{0, 0, 0}, nil
	}
	var file strings.Builder
	if err := toml.NewEncoder(&file).Encode(map[string]*Draft{"molecule": d}); err != nil {
		return Molecule{}, err
	}
	return Parse(d.Name+", as converted", []byte(file.String()))
}
