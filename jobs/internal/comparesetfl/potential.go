package main

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/jobs/internal/lammps"
)

var styles = []string{"eam/alloy", "eam/fs"}

// A potential is a setfl file.
type potential struct {
	path, text, style string
	elements          []lammps.Element
	refusal           error      // of binodal's reader, in every style
	lattices          [][]string // the matches of elementLine
}

// elementLine has an atomic number, a mass, a lattice constant and a lattice.
var elementLine = regexp.MustCompile(`(?m)^[ \t]*\d+[ \t]+[\d.]\S*[ \t]+([\d.]\S*)[ \t]+([A-Za-z]+)[ \t\r]*$`)

// read finds the style of a file from its layout, and copies it to where the programs run.
func (c *comparison) read(path string) (potential, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return potential{}, err
	}
	p := potential{path: path, text: string(data)}
	var refusals []error
	for _, p.style = range styles {
		p.elements, _, err = lammps.ReadSetfl(filepath.Base(path), data, p.style == "eam/fs")
		if err == nil {
			break
		}
		refusals = append(refusals, err)
	}
	if err != nil {
		p.refusal = refusals[0]
	}
	for line := range strings.Lines(p.text) {
		if strings.ContainsAny(line, "cC") { // as every lattice does that counts, and no number
			p.lattices = append(p.lattices, elementLine.FindAllStringSubmatch(line, 1)...)
		}
	}
	return p, os.WriteFile(filepath.Join(c.dir, "setfl"), data, 0o600)
}

// firstElement is the name that LAMMPS would find.
func (p potential) firstElement() string {
	if lines := strings.SplitN(p.text, "\n", 5); len(lines) > 3 {
		if words := strings.Fields(lines[3]); len(words) > 1 {
			return words[1]
		}
	}
	return "none"
}

// statedDensity is that of the crystal that the file gives for an element, or 0. Neither program uses it.
func (p potential) statedDensity(element int) float64 {
	if len(p.lattices) != len(p.elements) {
		return 0
	}
	constant, err := strconv.ParseFloat(p.lattices[element][1], 64)
	if err != nil || constant < 2 { // a placeholder
		return 0
	}
	sites := map[string]float64{"fcc": 4, "bcc": 2, "hcp": math.Sqrt2}
	return sites[strings.ToLower(p.lattices[element][2])] / (constant * constant * constant)
}

// meltingStart is the density at which the fcc crystal of a melting job starts, at 1000 K.
func meltingStart(e lammps.Element) (float64, error) {
	const temperature = 0.08617333 // in eV
	m, err := manybody.New(e.Interpolate(), 0, domain.Kernels()[0])
	if err != nil {
		return 0, err
	}
	density, _ := freezing.Guess(m, crystal.FCC, temperature, false)
	return density, nil
}
